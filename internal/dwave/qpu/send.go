package qpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/steiner-operator/steiner/internal/dwave/sapi"
)

func (s *Session) sendTimeout() time.Duration  { return cmp.Or(s.SendTimeout, 20*time.Second) }
func (s *Session) listingDelay() time.Duration { return cmp.Or(s.ListingDelay, 5*time.Second) }

// send writes a submission down, sends it, and writes down what became of it. The service has no
// idempotent submission, so this order is all that keeps a problem from being paid for twice.
// Without an error, the submission has an ID or is void.
func (s *Session) send(ctx context.Context, solver *sapi.Solver, problem sapi.Problem, entry Submission) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	problem.Label = fmt.Sprintf("steiner %s #%d.", s.Run, len(s.Journal.Submissions))
	entry.Label, entry.Sent = problem.Label, time.Now()
	s.Journal.Submissions = append(s.Journal.Submissions, entry)
	sent := &s.Journal.Submissions[len(s.Journal.Submissions)-1]
	if err := s.commit(ctx); err != nil {
		return err
	}

	sending, stop := lingering(ctx)
	defer stop()
	// The deadline counts from the recorded time, so a later process knows when this one gave up.
	sending, cancel := context.WithDeadline(sending, entry.Sent.Add(s.sendTimeout()))
	defer cancel()
	status, err := s.Client.Submit(sending, solver, problem)
	if errors.Is(err, sapi.ErrAmbiguous) {
		return s.trace(ctx, sent, time.Now())
	}
	if sent.ID = status.ID; err != nil {
		sent.Outcome = Void
		err = classify(ctx, err)
	}
	return cmp.Or(s.commit(ctx), err)
}

// trace finds out by its label whether a submission with no ID was accepted. over is the latest
// time at which it can have been.
func (s *Session) trace(ctx context.Context, sent *Submission, over time.Time) error {
	for pause := s.listingDelay() / 16; ; pause = min(2*pause, s.listingDelay()) {
		final := time.Since(over) > s.listingDelay()
		found, err := s.Client.FindByLabel(ctx, sent.Label)
		switch {
		case err != nil:
			return classify(ctx, err)
		case len(found) > 0:
			sent.ID = found[0].ID
			return s.commit(ctx)
		case final:
			sent.Outcome = Void
			return s.commit(ctx)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// await returns a submission's answer, or nil if it is void.
func (s *Session) await(ctx context.Context, sent *Submission) (*sapi.Answer, error) {
	if sent.ID == "" && sent.Outcome == "" {
		// The sender may still be alive, and its clock may differ from ours.
		over := time.Now().Add(min(time.Until(sent.Sent), 0) + s.sendTimeout())
		if err := s.trace(ctx, sent, over); err != nil {
			return nil, err
		}
	}
	if sent.Outcome == Void {
		return nil, nil
	}
	answer, err := s.Client.Wait(ctx, sent.ID)
	before := sent.Outcome
	switch {
	case err == nil:
		sent.Outcome = Answered
	case errors.Is(err, sapi.ErrGraphChanged), errors.Is(err, sapi.ErrOffline), errors.Is(err, sapi.ErrQuota):
		// The service turned the problem down before it ran.
		sent.Outcome = Void
		fallthrough
	default:
		err = classify(ctx, err)
	}
	if sent.Outcome != before {
		err = cmp.Or(s.commit(ctx), err)
	}
	return answer, err
}
