package recombine

import (
	"cmp"
	"math"
	"slices"

	"example.com/routeweave/mip"
)

// cover chooses among candidate columns. A search over all of them would be too slow, so they are ranked by
// their reduced costs in the linear relaxation.
type cover struct {
	// base has the rows and any columns that are not candidates. start gives those columns' values in the incumbent.
	base  mip.Model
	start []float64
	// incumbent is how many of the candidates, at the front, make up the best known solution.
	incumbent int

	costs   []float64
	entries []mip.Entry
	ends    []int
	reduced []float64
}

// add appends a candidate, a binary column, and copies its entries.
func (c *cover) add(cost float64, entries []mip.Entry) {
	c.costs, c.entries = append(c.costs, cost), append(c.entries, entries...)
	c.ends = append(c.ends, len(c.entries))
}

// len is the number of candidates.
func (c *cover) len() int { return len(c.costs) }

// incumbents lists the candidates that make up the incumbent.
func (c *cover) incumbents() []int {
	candidates := make([]int, c.incumbent)
	for i := range candidates {
		candidates[i] = i
	}
	return candidates
}

func (c *cover) column(i int) mip.Column {
	first := 0
	if i > 0 {
		first = c.ends[i-1]
	}
	return mip.Column{Cost: c.costs[i], Upper: math.Inf(1), Entries: c.entries[first:c.ends[i]:c.ends[i]]}
}

func (c *cover) reduce(duals []float64) {
	c.reduced = append(c.reduced[:0], c.costs...)
	first := 0
	for i, end := range c.ends {
		sum := 0.0
		for _, entry := range c.entries[first:end] {
			sum += duals[entry.Index] * entry.Value
		}
		c.reduced[i] -= sum
		first = end
	}
}

// cheapest lists at most n of the eligible candidates, by reduced cost.
func (c *cover) cheapest(n int, eligible func(int) bool) []int {
	var found []int
	for i := range c.reduced {
		if eligible(i) {
			found = append(found, i)
		}
	}
	slices.SortFunc(found, func(a, b int) int { return cmp.Or(cmp.Compare(c.reduced[a], c.reduced[b]), a-b) })
	return found[:min(n, len(found))]
}
