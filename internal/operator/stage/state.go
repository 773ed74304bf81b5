package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/dwave/qpu"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// ledger is what has been read and verified of one stage of a run.
type ledger struct {
	task run.Task
	// workload, inputParts and inputBytes are set once the input has been opened.
	workload   run.Workload
	inputParts int
	inputBytes int
	shards     []entry
	// merged is nil until it is asked for, and again whenever an entry changes.
	merged *run.Answer
	// remote is what the sample stage has to do with a QPU.
	remote remote
}

// entry is one shard's report after verification.
type entry struct {
	// version is the resourceVersion of the ConfigMap that was read.
	version string
	// result has passed verification, or is nil.
	result     json.RawMessage
	final      bool
	conclusive bool
	// fault is the worker's error, or why its report was rejected.
	fault string
	// failure is set if the fault is a QPU's.
	failure *qpu.Failure
	// outOfMemory is set if the shard's last pod was killed for its memory, and its Job has ended.
	outOfMemory bool
}

// takeLedger takes a stage's ledger off the shelf, or begins it.
func (r *AnnealJobReconciler) takeLedger(job *v1alpha1.AnnealJob, task run.Task) *ledger {
	if book := r.ledgers.take(client.ObjectKeyFromObject(job)); book != nil && book.task.ID == task.ID && book.task.Stage == task.Stage {
		return book
	}
	return &ledger{task: task, shards: make([]entry, task.Shards())}
}

// bytes estimates the ledger's memory.
func (l *ledger) bytes() int {
	const overhead, treeEdgeBytes = 2 << 10, 96
	total := overhead + l.inputBytes + l.resultBytes()
	if l.merged != nil {
		total += treeEdgeBytes * len(l.merged.Solution.Tree)
	}
	return total
}

func (l *ledger) resultBytes() int {
	total := 0
	for _, shard := range l.shards {
		total += len(shard.result)
	}
	return total
}

// collect reads the reports that have changed. Once the Job is over, it reads
// every unfinished shard's, since the cache may not have seen the last writes.
func (r *AnnealJobReconciler) collect(ctx context.Context, job *v1alpha1.AnnealJob, book *ledger, over bool) error {
	for shard, known := range book.shards {
		name := book.task.Report(shard)
		meta, _, err := r.configMapMeta(ctx, job.Namespace, name)
		if err != nil {
			return err
		}
		changed := meta.Labels[run.LabelReport] != "" && meta.ResourceVersion != known.version
		if known.final || !changed && !over {
			continue
		}
		stored, err := r.configMaps(job.Namespace)(ctx, name)
		if apierrors.IsNotFound(err) {
			continue
		}
		if err != nil {
			return err
		}
		if err := r.open(ctx, book); err != nil {
			return err
		}
		if err := enterLaneFor(ctx, run.UnpackedSize(stored.BinaryData[run.ReportKey], limits.LargeInputBytes)); err != nil {
			return err
		}
		book.record(shard, stored)
	}
	return nil
}

// record verifies a report. One that brings no good result does not erase an earlier checkpoint.
func (l *ledger) record(shard int, stored *corev1.ConfigMap) {
	known := &l.shards[shard]
	known.version = stored.ResourceVersion
	report, err := run.ReadReport(stored, l.task.ID, shard)
	if errors.Is(err, run.ErrNoReport) {
		return
	}
	if err == nil && l.resultBytes()-len(known.result)+len(report.Result) > limits.MaxRunReportBytes {
		err = fmt.Errorf("the shards' results come to more than %d bytes: use fewer shards", limits.MaxRunReportBytes)
	}
	conclusive := false
	if err == nil && (report.Result != nil || report.State != run.StateFailed) {
		conclusive, err = l.workload.Verify(report.Result)
	}
	if err != nil {
		known.fault, known.failure = truncate("its report was rejected: "+err.Error()), nil
		return
	}
	known.fault, known.failure = truncate(report.Error), report.Failure
	if report.Result != nil {
		known.result, l.merged = report.Result, nil
		known.final = report.State == run.StateFinal
		known.conclusive = known.final && conclusive
	}
}

// awaits reports whether a shard is one of the stage's, and has yet to finish.
func (l *ledger) awaits(shard int) bool {
	return shard >= 0 && shard < len(l.shards) && !l.shards[shard].final
}

// hasWork reports whether ending the run would lose anything.
func (l *ledger) hasWork() bool { return l.resultBytes() > 0 || l.remote.handoff != nil }

// lossReason returns the reason for a stage whose pods gave nothing.
func (l *ledger) lossReason() string {
	if slices.ContainsFunc(l.shards, func(shard entry) bool { return shard.outOfMemory }) {
		return v1alpha1.ReasonOutOfMemory
	}
	return v1alpha1.ReasonShardsFailed
}

func (l *ledger) finished() int32 {
	var count int32
	for _, shard := range l.shards {
		if shard.final {
			count++
		}
	}
	return count
}

// complete reports whether every shard has finished, or one has made the rest pointless.
func (l *ledger) complete() bool {
	for _, shard := range l.shards {
		if shard.conclusive {
			return true
		}
	}
	return int(l.finished()) == len(l.shards)
}

// merge combines every verified result, checkpoints included, and reports whether there was any.
func (l *ledger) merge() (run.Answer, bool, error) {
	if l.merged == nil {
		var results []json.RawMessage
		for _, shard := range l.shards {
			if shard.result != nil {
				results = append(results, shard.result)
			}
		}
		if len(results) == 0 {
			return run.Answer{}, false, nil
		}
		answer, err := l.workload.Merge(results)
		if err != nil {
			return run.Answer{}, false, failed(v1alpha1.ReasonShardsFailed, "The shards' results contradict each other: %v", err)
		}
		l.merged = &answer
	}
	answer := *l.merged
	answer.Solution = *answer.Solution.DeepCopy()
	return answer, true, nil
}

// failure returns what a QPU did to the first unfinished shard that it failed, or nil.
func (l *ledger) failure() *qpu.Failure {
	for _, shard := range l.shards {
		if !shard.final && shard.failure != nil {
			return shard.failure
		}
	}
	return nil
}

// faults says what became of the first few unfinished shards.
func (l *ledger) faults() string {
	const shown = 3
	var faults []string
	for index, shard := range l.shards {
		if shard.final || len(faults) == shown {
			continue
		}
		if shard.fault == "" {
			shard.fault = "its pods ended without a result, see kubectl describe job " + l.task.Job()
		}
		faults = append(faults, fmt.Sprintf("shard %d: %s", index, shard.fault))
	}
	return strings.Join(faults, "; ")
}
