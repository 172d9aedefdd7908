package operators

import (
	"math"
	"slices"
)

// absent is the cost of an insertion that does not exist. It outweighs any real one, and can still be added up.
func (k *Kit) absent() float64 { return 1e3 * (k.Solution.Cost() + k.longestLeg + 1) }

// cheapestOf is an option's best cell, if its lockers and quotas still have room.
func (k *Kit) cheapestOf(e *entry) cell {
	best := cell{cost: math.Inf(1)}
	if !k.Solution.Available(e.option) {
		return best
	}
	for column, cost := range e.costs {
		if cost < best.cost {
			best = cell{e, column, cost}
		}
	}
	return best
}

func (k *Kit) cheapestWhere(row *row, wanted func(*entry) bool) cell {
	best := cell{cost: math.Inf(1)}
	for i := range row.entries {
		if e := &row.entries[i]; wanted(e) {
			if at := k.cheapestOf(e); at.cost < best.cost {
				best = at
			}
		}
	}
	return best
}

func anyEntry(*entry) bool { return true }

// regret adds up how much dearer a request's next best routes are than its best. With a depth of 1 it is greedy insertion.
func regret(depth int) criterion {
	return func(k *Kit, row *row) (float64, cell) {
		best := k.cheapestWhere(row, anyEntry)
		if best.entry == nil || depth == 1 {
			return 0, best
		}
		k.least = append(k.least[:0], best.entry.costs...)
		for i := range row.entries {
			if e := &row.entries[i]; e != best.entry && k.Solution.Available(e.option) {
				for column, cost := range e.costs {
					k.least[column] = min(k.least[column], cost)
				}
			}
		}
		sum, absent := 0.0, k.absent()
		for rank := range min(depth, len(k.least)) {
			if depth < len(k.least) {
				next := rank + slices.Index(k.least[rank:], slices.Min(k.least[rank:]))
				k.least[rank], k.least[next] = k.least[next], k.least[rank]
			}
			sum += min(k.least[rank]-best.cost, absent)
		}
		return sum, best
	}
}

// preferred offers a request's cheapest insertion at the best level that has one.
func preferred(k *Kit, row *row) (float64, cell) {
	var best cell
	for i := range row.entries {
		at := k.cheapestOf(&row.entries[i])
		if at.entry == nil {
			continue
		}
		if best.entry == nil || at.entry.option.Level < best.entry.option.Level || at.entry.option.Level == best.entry.option.Level && at.cost < best.cost {
			best = at
		}
	}
	return 0, best
}

// preferenceRegret adds up, over the levels, what it would cost more to be served at that level or better.
func preferenceRegret(k *Kit, row *row) (float64, cell) {
	best, sum := k.cheapestWhere(row, anyEntry), 0.0
	for level := 1; best.entry != nil && level < best.entry.option.Level; level++ {
		at := k.cheapestWhere(row, func(e *entry) bool { return e.option.Level <= level })
		sum += min(at.cost-best.cost, k.absent())
	}
	return sum, best
}

// normalized is greedy insertion with each cost divided by the capacity of its location.
func normalized(k *Kit, row *row) (float64, cell) {
	best := cell{cost: math.Inf(1)}
	for i := range row.entries {
		e := &row.entries[i]
		at := k.cheapestOf(e)
		if at.cost /= k.slots[k.place(e.option)]; at.cost < best.cost {
			best = at
		}
	}
	return 0, best
}

// sharedRegret is what a request would cost more without the shared locations.
func sharedRegret(k *Kit, row *row) (float64, cell) {
	best := k.cheapestWhere(row, anyEntry)
	if best.entry == nil {
		return 0, best
	}
	alone := k.cheapestWhere(row, func(e *entry) bool { return !k.isShared(k.place(e.option)) })
	return min(alone.cost-best.cost, k.absent()), best
}
