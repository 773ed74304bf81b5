package subsets

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"github.com/steiner-operator/steiner/internal/solver/core"
)

const (
	stepWork = 20_000_000
	// A pass gives up at so much memory or work, and sharing is not begun for more work.
	mostPassBytes, mostPassWork, mostSharingWork = 160 << 20, 20e9, 16e9
	// Sharing first polishes for firstRounds, and each anneal has roundsGrowth times as many as the
	// last. Passes get as much work as an anneal of evenRounds or more.
	firstRounds, roundsGrowth, evenRounds = 8, 3, 72
	// The search gives up if passes of at least tellingWork foretell one of 2^hopelessBits.
	tellingWork, hopelessBits = 300e6, 39
)

// MaxTerminals is as many as a set has bits.
const MaxTerminals = 64

// Suits reports whether a problem has few enough terminals, and is small enough, for a Search.
func Suits(p *core.Problem) bool {
	return len(p.Terminals) <= MaxTerminals && len(p.Arcs) <= mostCopies/4 && p.Vertices()*len(p.Terminals) <= mostPotentials
}

// MemoryEstimate returns about the most bytes that a Search keeps, of a problem that suits it.
func MemoryEstimate(vertices, arcs, terminals int64, limited bool) int64 {
	copies, nodes := copyRoom(arcs, limited), vertices
	if limited {
		nodes += copies
	}
	duals := min(64*copies+nodes*(64+20*terminals), 220<<20)
	return 1<<16 + duals + min(passRoom(arcs), nodes*candidateBytes<<min(terminals, 20))
}

// passRoom returns the bytes at which a pass gives up.
func passRoom(arcs int64) int64 { return min(mostPassBytes, 8<<20+arcs<<15) }

// Search proves the optimum of one problem, a step at a time. It is not safe for concurrent use.
type Search struct {
	problem *core.Problem
	record  core.Record
	random  *rand.Rand
	// The most copies of arcs that the layers may have, and the most bytes that a pass may.
	copies, bytes int64
	// known is the cost of some tree, which stands in for a ceiling that is higher.
	known int64
	over  bool

	// dual is the best so far. ascent, sharing or pass is at work, in that order of precedence.
	dual    *potentials
	ascent  *ascent
	sharing *sharing
	pass    *pass
	// allowance is the work that passes may still do before a better dual is sought. rounds is how
	// many rounds of sharing that will take, or zero for a guided ascent.
	allowance int64
	rounds    int
	// proven is the bound that this search has shown, and stride how far above it the next pass
	// looks. lastWork is that of the pass before, with the same dual.
	proven, stride, lastWork int64
}

// New returns a search that has done no work yet.
func New(p *core.Problem, record core.Record, seed uint64) *Search {
	arcs := int64(len(p.Arcs))
	return &Search{
		problem: p, record: record, random: rand.New(rand.NewPCG(seed, 0)),
		copies: copyRoom(arcs, p.Limit != nil), bytes: passRoom(arcs), over: !Suits(p),
	}
}

// Step does some 20 ms of work and returns how much. It returns 0 once the record is settled, the
// search has given up, or ctx has ended.
func (s *Search) Step(ctx context.Context) (work int64) {
	for work < stepWork && !s.over && ctx.Err() == nil {
		work += s.advance()
	}
	if s.over {
		s.dual, s.ascent, s.sharing, s.pass = nil, nil, nil, nil
	}
	return work
}

func (s *Search) advance() (work int64) {
	switch {
	case core.Settled(s.record):
		s.over = true
		return 0
	case s.dual == nil:
		return s.start()
	case s.ascent != nil:
		return s.ascend()
	case s.sharing != nil && s.sharing.rounds > 0:
		return s.share()
	case s.allowance < 0:
		return s.improve()
	case s.pass == nil:
		return s.deepen()
	}
	return s.label()
}

func (s *Search) ceiling() int64 { return max(0, min(s.record.Ceiling(), s.known)) }

func (s *Search) raise(bound int64) {
	s.proven = max(s.proven, bound)
	s.record.Raise(bound)
}

// conclude takes the optimal tree, or nil if there is none at all.
func (s *Search) conclude(tree core.Tree) {
	s.record.Offer(tree, core.FromProof)
	s.raise(s.problem.Cost(tree))
	s.over = true
}

func (s *Search) start() (work int64) {
	p := s.problem
	tree := p.ShortestTree(nil)
	if s.known = p.Cost(tree); s.known == 0 || tree == nil {
		s.conclude(tree)
		return 1
	}
	s.dual = newPotentials(newLayers(p, s.copies), s.ceiling())
	s.ascent = newAscent(s.dual, nil, s.random)
	if p.Limit != nil && len(s.dual.heights) <= mostShared {
		s.rounds = firstRounds
	}
	return int64(300*len(p.Arcs) + 50*len(s.dual.copies))
}

func (s *Search) ascend() (work int64) {
	if s.ascent.waiting.Len() > 0 {
		return s.ascent.turn()
	}
	work = s.ascent.finish()
	if d := s.ascent.potentials; d == s.dual {
		work += s.adopt(d)
		s.allowance = s.patience()
	} else if d.bound(d.value) > s.dual.bound(s.dual.value) {
		work += s.adopt(d)
	}
	s.ascent = nil
	return work
}

// patience returns the work that passes may do before the next dual. The first few gain the most
// for their work, and so wait the least.
func (s *Search) patience() int64 {
	rounds := int64(max(s.rounds, firstRounds))
	return rounds * s.dual.roundWork() * min(rounds, evenRounds) / evenRounds
}

// improve sets a better dual to work. Passes have no allowance after the last one.
func (s *Search) improve() (work int64) {
	s.allowance = core.Infinite
	if s.sharing != nil {
		s.sharing.anneal(s.rounds)
		return int64(100*len(s.problem.Arcs) + len(s.dual.heights))
	}
	if s.rounds > 0 {
		s.sharing, work = newSharing(s.dual), int64(150*len(s.dual.copies))
	}
	if s.sharing != nil {
		s.sharing.polish(s.rounds)
	} else if guide := s.record.Best(); guide != nil {
		s.ascent = newAscent(newPotentials(s.dual.layers, s.ceiling()), guide, s.random)
	}
	return work + 1
}

func (s *Search) share() (work int64) {
	work, ended := s.sharing.advance()
	if !ended {
		return work
	}
	value := s.sharing.sum()
	// A polish that has hardly narrowed the gap in two rounds has stalled.
	if !s.sharing.annealed && s.rounds-s.sharing.rounds == 2 && 32*(value-s.dual.value) < s.dual.budget(s.ceiling())-s.dual.value {
		s.sharing.rounds = 0
	}
	if s.raise(s.dual.bound(value)); s.sharing.rounds > 0 {
		return work
	}
	if value > s.dual.value {
		work += s.sharing.publish() + s.adopt(s.dual)
	}
	s.rounds *= roundsGrowth
	if int64(s.rounds)*s.dual.roundWork() <= mostSharingWork && s.rounds <= mostRounds {
		s.allowance = s.patience()
	} else {
		s.sharing = nil
	}
	return work
}

// adopt starts passes afresh with a dual.
func (s *Search) adopt(d *potentials) (work int64) {
	s.raise(d.bound(d.value))
	s.dual, s.pass, s.lastWork = d, nil, 0
	s.stride = max(1, (s.ceiling()-s.proven)/32)
	return d.measure()
}

func (s *Search) deepen() (work int64) {
	threshold := s.proven + s.stride - 1
	if threshold+s.stride/2 >= s.ceiling() {
		threshold = s.ceiling()
	}
	s.pass = newPass(s.dual, threshold, s.bytes)
	return int64(20*len(s.problem.Arcs) + s.dual.nodes())
}

func (s *Search) label() (work int64) {
	p := s.pass
	p.threshold = min(p.threshold, s.ceiling())
	before := p.work
	more := p.advance()
	work = p.work - before + 1
	s.allowance -= work
	last := s.allowance > core.Infinite/2
	switch {
	case p.tree != nil:
		s.conclude(p.tree)
	case !more:
		s.over = last && s.hopeless(p)
		s.raise(p.threshold + 1)
		s.pass, s.stride, s.lastWork = nil, min(nextStride(s.stride, s.lastWork, p.work), s.known), p.work
	case p.spoilt() || p.work > mostPassWork:
		s.pass, s.stride, s.allowance, s.over = nil, (s.stride+1)/2, -1, last
	}
	return work
}

// nextStride aims at passes that each cost a few times the last, so that all before the final one
// add little, and that one does not look far beyond the optimum.
func nextStride(stride, lastWork, work int64) int64 {
	switch {
	case lastWork == 0:
		return stride
	case work < 2*lastWork:
		return 2 * stride
	case work < 3*lastWork:
		return stride + stride/2
	case work > 8*lastWork:
		return (stride + 1) / 2
	}
	return stride
}

// hopeless extends the growth from the last pass to this one up to the ceiling.
func (s *Search) hopeless(p *pass) bool {
	if p.work < tellingWork || s.lastWork == 0 {
		return false
	}
	strides := min((s.ceiling()-p.threshold)/s.stride, 64)
	foretold := p.work
	for ; strides > 0 && bits.Len64(uint64(foretold)) <= hopelessBits; strides-- {
		foretold = foretold / 16 * min(16*p.work/s.lastWork, 1<<10)
	}
	return bits.Len64(uint64(foretold)) > hopelessBits
}
