package qpu

import (
	"context"
	"slices"
	"time"

	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/limits"
)

// maxSetbacks is how often a run starts over after a changed graph or a problem that never arrived.
const maxSetbacks = 3

// Sample draws the requested reads, first from the problems in the journal and then from new ones.
// It calls visit for each distinct sample, which is valid only during the call, with its exact
// energy and number of reads. It calls progress whenever the report changes.
//
// When ctx ends, problems stay pending and Sample returns ctx's error. Any other error is a
// *Failure, or comes from Commit.
func (s *Session) Sample(ctx context.Context, r Request, visit func(sample []bool, energy, reads int64), progress func(*Report)) error {
	if err := s.WriteOff(ctx, r, progress); err != nil {
		return err
	}
	if r.Model.Variables() == 0 {
		// The one state needs no QPU.
		visit(nil, 0, int64(r.Reads))
		progress(nil)
		return nil
	}
	run := &sampling{Session: s, Request: r, spins: toSpins(r.Model), left: r.readsByGauge(), visit: visit, progress: progress}
	run.strengths = run.spins.chainStrengths(r.ChainStrength)
	run.report.ChainStrength = slices.Max(run.strengths)
	for setbacks := 0; ; setbacks++ {
		err := run.attempt(ctx)
		if setbacks == maxSetbacks || !hasReason(err, ReasonGraphChanged) {
			return err
		}
	}
}

// sampling is one call of Sample.
type sampling struct {
	*Session
	Request
	spins     spinModel
	strengths []float64
	visit     func(sample []bool, energy, reads int64)
	progress  func(*Report)

	// collected is the number of the journal's submissions that have been dealt with, and left
	// is the reads that each gauge still lacks.
	collected int
	left      []int
	report    Report
}

func (s *sampling) done() bool { return slices.Max(s.left) <= 0 }

// attempt samples on one working graph.
func (s *sampling) attempt(ctx context.Context) error {
	if err := s.collect(ctx); err != nil || s.done() {
		return err
	}
	if s.Failure != nil {
		return s.Failure
	}
	solver, err := s.Client.SelectSolver(ctx, s.selector())
	if err != nil {
		return classify(ctx, err)
	}
	if s.Placement, err = place(ctx, s.Request, solver, s.Placement); err != nil {
		return err
	}
	s.report.describe(s.Placement)
	s.publish()

	for lost := 0; !s.done(); {
		batch, err := s.plan(solver)
		if err != nil {
			return err
		}
		gauge := slices.IndexFunc(s.left, func(reads int) bool { return reads > 0 })
		entry := Submission{Placement: s.record(s.Placement), Gauge: gauge, Reads: min(batch, s.left[gauge])}
		problem := sapi.Problem{
			Ising: apply(s.spins, newGauge(s.Request, gauge), s.Placement.Chains, s.strengths, solver),
			Reads: entry.Reads, AnnealingTime: s.microseconds(),
		}
		if err := s.send(ctx, solver, problem, entry); err != nil {
			return err
		}
		if err := s.collect(ctx); err != nil {
			return err
		}
		if s.Journal.Submissions[s.collected-1].Outcome == Void {
			if lost++; lost == maxSetbacks {
				return failure(ReasonServiceUnavailable, "%d problems were sent to solver %s and never arrived", lost, solver.Identity.Name)
			}
		}
	}
	return nil
}

// selector keeps a run on the solver that it was embedded for, unless the user chose.
func (s *sampling) selector() string {
	if s.Solver == "" && s.Placement != nil {
		return s.Placement.Solver
	}
	return s.Solver
}

func (s *sampling) microseconds() float64 {
	return float64(s.AnnealingTime) / float64(time.Microsecond)
}

// plan returns the most reads for one problem, after checking that all the reads left are allowed.
func (s *sampling) plan(solver *sapi.Solver) (batch int, err error) {
	name, qubits := solver.Identity.Name, s.Placement.Chains.Qubits()
	if allowed := solver.Properties.AnnealingTimeRange; s.AnnealingTime > 0 && !allowed.Contains(s.microseconds()) {
		return 0, failure(ReasonProblemRejected, "solver %s anneals for %g to %g µs, not %s", name, allowed[0], allowed[1], s.AnnealingTime)
	}
	if batch = solver.MaxReads(s.microseconds(), qubits); batch == 0 {
		return 0, failure(ReasonProblemRejected, "one read takes longer than solver %s allows for a problem", name)
	}
	problems, estimate := len(s.Journal.Submissions), s.report.AccessTime
	for _, left := range s.left {
		for ; left > 0; left -= batch {
			if problems++; problems > limits.MaxSubmissions {
				return 0, failure(ReasonProblemRejected, "solver %s takes %d reads in a problem, and a run sends at most %d problems: ask for fewer reads",
					name, batch, limits.MaxSubmissions)
			}
			estimate += solver.AccessTime(min(left, batch), s.microseconds(), qubits)
		}
	}
	if s.MaxAccessTime > 0 && estimate > s.MaxAccessTime {
		return 0, failure(ReasonAccessTimeExceeded, "%d reads on solver %s may take %s of QPU time, and the limit is %s: raise it, or ask for fewer reads or gauges",
			s.Reads, name, estimate.Round(time.Microsecond), s.MaxAccessTime)
	}
	return batch, nil
}

// record returns a placement's index in the journal.
func (s *sampling) record(p *Placement) int {
	last := len(s.Journal.Placements) - 1
	if last >= 0 && s.Journal.Placements[last].equal(p) {
		return last
	}
	s.Journal.Placements = append(s.Journal.Placements, p)
	return last + 1
}

// collect reads the answers to the submissions that have not been dealt with.
func (s *sampling) collect(ctx context.Context) error {
	for ; s.collected < len(s.Journal.Submissions); s.collected++ {
		sent := &s.Journal.Submissions[s.collected]
		if sent.Outcome == Void {
			continue
		}
		p := s.Journal.placementOf(sent)
		if p == nil || sent.Gauge < 0 || sent.Gauge >= len(s.left) {
			return failure(ReasonProblemLost, "the journal's entry for problem %q is damaged, so its answer cannot be read", sent.Label)
		}
		s.Placement = p
		s.report.describe(p)
		s.list(sent)
		answer, err := s.await(ctx, sent)
		if s.list(sent); err != nil {
			return err
		}
		if answer != nil {
			if err := s.count(answer, sent); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sampling) count(answer *sapi.Answer, sent *Submission) error {
	visit := func(sample []bool, reads int64) { s.visit(sample, s.Model.Energy(sample), reads) }
	if !s.report.count(answer, newGauge(s.Request, sent.Gauge), s.Placement, visit) {
		return failure(ReasonProblemLost, "the answer to problem %s is for other qubits, or has no reads", sent.ID)
	}
	s.left[sent.Gauge] -= sent.Reads
	s.publish()
	return nil
}

// list adds a submission's ID to the report, once it has one.
func (s *sampling) list(sent *Submission) {
	if sent.ID != "" && !slices.Contains(s.report.ProblemIDs, sent.ID) {
		s.report.ProblemIDs = append(slices.Clip(s.report.ProblemIDs), sent.ID)
		s.publish()
	}
}

func (s *sampling) publish() { s.progress(new(s.report)) }
