package treesearch

// usualAdoptions is how many of its nearest neighbours in the tree a vertex usually tries to adopt.
const usualAdoptions = 16

// adopt lets each neighbour of the last paths hang from them, where that is cheaper and keeps
// the limits.
func (s *searcher) adopt() {
	most := usualAdoptions * s.rarelyMany()
	for _, v := range s.path {
		if s.sites[v].parent == none {
			continue
		}
		left := most
		for _, i := range s.terrain.Out(v) {
			a := &s.arcs[i]
			to := &s.sites[a.Head]
			if s.work += arcWork; to.parent == none || to.arc == i || a.Head == s.sites[v].parent {
				continue
			}
			if left--; left < 0 {
				break
			}
			if saving, _ := s.stem(a.Head); a.Cost >= saving || s.placed(v).depth+s.length(a) > s.latest(a.Head) {
				continue
			}
			if s.placed(a.Head).top != s.root || !s.isAncestor(a.Head, v) {
				s.move(a.Head, i)
			}
		}
	}
}
