package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/hack/bench/internal/report"
	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

// butterfly returns the paper's Butterfly at depth 3, with the default solver.
func butterfly(namespace, name string) *v1alpha1.SteinerProblem {
	return &v1alpha1.SteinerProblem{
		ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name},
		Spec: v1alpha1.SteinerProblemSpec{
			Root: "1", Terminals: []v1alpha1.Vertex{"3", "5"}, MaxDepth: 3,
			Graph: v1alpha1.Graph{Edges: []v1alpha1.Edge{
				{From: "1", To: "4", Cost: "1"},
				{From: "1", To: "5", Cost: "4"},
				{From: "2", To: "3", Cost: "3"},
				{From: "2", To: "5", Cost: "2"},
				{From: "3", To: "5", Cost: "10"},
				{From: "4", To: "5", Cost: "5"},
			}},
		},
	}
}

// bareJob starts the same binary and has it do next to nothing.
func bareJob(namespace, name string) *batchv1.Job {
	return &batchv1.Job{
		ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name},
		Spec: batchv1.JobSpec{Template: corev1.PodTemplateSpec{Spec: corev1.PodSpec{
			RestartPolicy: corev1.RestartPolicyNever,
			Containers:    []corev1.Container{{Name: "bare", Image: testcluster.Image, Args: []string{"--help"}}},
		}}},
	}
}

func isDone(object runtime.Object) bool {
	switch typed := object.(type) {
	case *v1alpha1.SteinerProblem:
		return typed.Status.Phase == v1alpha1.PhaseSolved
	case *batchv1.Job:
		return typed.Status.CompletionTime != nil
	}
	return false
}

// latency alternates problems and bare Jobs, so that both meet the same load.
func (b *bench) latency(ctx context.Context, rounds int) error {
	const namespace = metav1.NamespaceDefault
	var problems, jobs []time.Duration
	for round := range rounds + 1 {
		name := "round-" + strconv.Itoa(round)
		problem, err := b.timeUntilDone(ctx, butterfly(namespace, name), &v1alpha1.SteinerProblemList{})
		if err != nil {
			return err
		}
		job, err := b.timeUntilDone(ctx, bareJob(namespace, name), &batchv1.JobList{})
		if err != nil {
			return err
		}
		// The first round waits for the manager to start.
		if round > 0 {
			problems, jobs = append(problems, problem), append(jobs, job)
		}
	}
	slices.Sort(problems)
	slices.Sort(jobs)
	report.Header("Seconds, of "+strconv.Itoa(rounds), "Least", "Median", "Most")
	row := func(title string, times []time.Duration) {
		report.Row(title, report.Seconds(times[0]), report.Seconds(times[rounds/2]), report.Seconds(times[rounds-1]))
	}
	row("Problem, from creation to Ready", problems)
	row("Bare Job, from creation to Complete", jobs)
	fmt.Printf("\nRatio of the medians: %.2f\n\n", float64(problems[rounds/2])/float64(jobs[rounds/2]))
	return nil
}

func (b *bench) timeUntilDone(ctx context.Context, object client.Object, kind client.ObjectList) (time.Duration, error) {
	changes, err := b.api.Watch(ctx, kind, client.InNamespace(object.GetNamespace()), client.MatchingFields{"metadata.name": object.GetName()},
		&client.ListOptions{Raw: &metav1.ListOptions{ResourceVersion: "0"}})
	if err != nil {
		return 0, fmt.Errorf("watching %s: %w", object.GetName(), err)
	}
	defer changes.Stop()
	start := time.Now()
	if err := b.api.Create(ctx, object); err != nil {
		return 0, fmt.Errorf("creating %s: %w", object.GetName(), err)
	}
	for change := range changes.ResultChan() {
		if isDone(change.Object) {
			return time.Since(start), nil
		}
	}
	return 0, fmt.Errorf("the watch ended before %T %s was done", object, object.GetName())
}
