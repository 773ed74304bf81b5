package anneal

import (
	"context"
	"math"
	"slices"
)

// defaultRange derives temperatures from the barriers around a model's local
// minima: what single flips cost there. The coefficients are a poor guide, since
// penalty terms mostly cancel in the states that matter.
//
// A barrier b is crossed about once in exp(b/T) sweeps. So replicas still move
// freely at a third of the typical barrier, and hotter sweeps add nothing; by a
// twentieth of it they have settled. The result depends on the model alone.
func defaultRange[T lane](ctx context.Context, r *replicas[T]) (hot, cold float64) {
	const pilotBatch = math.MaxUint64 // No read has this batch's random numbers.
	r.randomize(ctx, 0, 0, pilotBatch)
	r.quench(ctx)
	all, set := barriers(r)
	if len(all) == 0 {
		return 1, 1
	}
	typical := quantile(all, 0.5)

	// A minority behind higher barriers must not start frozen. In a penalty model
	// that is often the few variables that are set.
	hot = max(typical/3, quantile(all, 0.9)/8, quantile(set, 0.5)/4)

	// Many low barriers make a landscape of their own, which needs colder sweeps.
	// A handful is left to the final descent.
	const handful = 4
	low := quantile(all, min(max(handful/float64(len(r.sites)), 0.05), 0.25))
	return hot, min(typical/20, low/5)
}

// barriers returns the sorted non-zero flip costs in some of the replicas: those
// of all variables, and those of the ones that are set.
func barriers[T lane](r *replicas[T]) (all, set []int64) {
	const enough = 1024
	for replica := 0; replica < BatchSize/2 && len(all) < enough; replica++ {
		for i, state := range r.state {
			field := r.field(i, replica)
			if field == 0 {
				continue
			}
			all = append(all, max(field, -field))
			if state>>replica&1 != 0 {
				set = append(set, max(field, -field))
			}
		}
	}
	slices.Sort(all)
	slices.Sort(set)
	return all, set
}

func quantile(sorted []int64, share float64) float64 {
	if len(sorted) == 0 {
		return 0
	}
	return float64(sorted[int(share*float64(len(sorted)))])
}
