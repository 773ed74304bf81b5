package pipeline

import (
	"errors"
	"strings"
	"testing"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/testkit"
)

func TestAContradictionEndsTheRunAtOnce(t *testing.T) {
	in := testkit.Butterfly(3)
	costs9, costs14 := in.Tree(graph.Parents{-1, 4, 1, -1, 0}), in.Tree(graph.Parents{-1, -1, 4, -1, 0})
	for name, c := range map[string]struct {
		fault func(*shard)
		want  string
	}{
		"a bound above a tree":       {func(s *shard) { s.offer(costs9, StageTree); s.Raise(10) }, "the bound 10 is above a tree of cost 9"},
		"a first tree below a bound": {func(s *shard) { s.Raise(10); s.offer(costs9, StageTree) }, "the bound 10 is above a tree of cost 9"},
		"a tree below a proof": {
			func(s *shard) { s.offer(costs14, StageTree); s.Raise(14); s.offer(costs9, StageTree) }, "the bound 14 is above a tree of cost 9",
		},
		"an invalid tree": {func(s *shard) { s.offer(costs9[:2], StageProof) }, "the Proof stage made an invalid tree"},
	} {
		reports := 0
		s := newShard(in, Options{Progress: func(*Result) { reports++ }})
		ctx, stop := s.guard(t.Context())
		c.fault(s)
		before := reports
		s.offer(costs9, StageQUBO)
		s.Raise(99)
		if err := s.selfCheck(); !errors.Is(err, ErrContradiction) || !strings.Contains(err.Error(), c.want) || ctx.Err() == nil || reports != before {
			t.Errorf("%s: got %v, with the context's %v and %d later reports", name, err, ctx.Err(), reports-before)
		}
		stop()
	}
}

func TestOneShardsBoundMayNotExceedAnothersTree(t *testing.T) {
	if err := agree(testkit.Butterfly(3), &Result{Cost: 14, LowerBound: 10}, &Result{Cost: 9}); !errors.Is(err, ErrContradiction) {
		t.Errorf("got %v", err)
	}
}
