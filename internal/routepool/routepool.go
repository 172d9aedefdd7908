// Package routepool keeps the routes that a search has met, for recombination.
package routepool

import (
	"math"
	"slices"

	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/rng"
)

// These bounds keep a pool to some tens of megabytes.
const maxRoutes, maxStops = 40_000, 600_000

type entry struct {
	key         uint64
	cost        float64
	plan        float64 // the cost of the cheapest complete plan that it was seen in, or +Inf
	seen        uint64  // when it was last offered
	class       int32
	first, size int32 // in the arena
}

// Pool holds a bounded number of routes. When it is full it forgets the half that has gone
// longest without being offered. Once it has filled up it allocates nothing.
type Pool struct {
	in      *instance.Instance
	index   map[uint64]int32
	entries []entry
	arena   []int32
	clock   uint64
	ages    []uint64 // scratch
}

// New returns an empty pool.
func New(in *instance.Instance) *Pool { return &Pool{in: in, index: map[uint64]int32{}} }

// Instance is the problem that the routes belong to.
func (p *Pool) Instance() *instance.Instance { return p.in }

// Key is equal for sequences that can stand in for each other: those with one class and one set of stops.
// With synchronisation the order counts too, since a more expensive order may suit a partner.
func (p *Pool) Key(sequence instance.Sequence) uint64 {
	key := rng.Mix(0, ^uint64(sequence.Class)-1)
	for _, node := range sequence.Nodes {
		if p.in.Has.Sync {
			key = rng.Mix(key, uint64(node))
		} else {
			key += rng.Mix(rng.Mix(0, uint64(node)), 0) // a sum is the same in any order
		}
	}
	return key
}

// Has says whether the pool holds a route with a key.
func (p *Pool) Has(key uint64) bool {
	_, known := p.index[key]
	return known
}

// Len is the number of routes.
func (p *Pool) Len() int { return len(p.entries) }

// At returns a route and its cost. Its index and its nodes hold until the next Add.
func (p *Pool) At(i int) (instance.Sequence, float64) {
	e := &p.entries[i]
	return instance.Sequence{Class: int(e.class), Nodes: p.arena[e.first : e.first+e.size]}, e.cost
}

// Latest copies at most n routes, the last to be added first.
func (p *Pool) Latest(n int) (sequences []instance.Sequence) {
	for i := p.Len() - 1; i >= 0 && len(sequences) < n; i-- {
		sequence, _ := p.At(i)
		sequences = append(sequences, sequence.Clone())
	}
	return sequences
}

// Keep makes a route the last to be forgotten.
func (p *Pool) Keep(i int) {
	p.clock++
	p.entries[i].seen = p.clock
}

// Add copies a route into the pool, unless it holds one with the same key that costs no more.
func (p *Pool) Add(sequence instance.Sequence, cost float64) { p.AddFrom(math.Inf(1), sequence, cost) }

// AddFrom is Add for a route of a complete plan with a cost.
func (p *Pool) AddFrom(plan float64, sequence instance.Sequence, cost float64) {
	p.add(p.Key(sequence), sequence, cost, plan)
}

// PlanCost is that of the cheapest complete plan that a route was seen in, or +Inf.
func (p *Pool) PlanCost(i int) float64 { return p.entries[i].plan }

// AddAll adds every route of another pool for the same problem.
func (p *Pool) AddAll(other *Pool) {
	for i := range other.entries {
		sequence, cost := other.At(i)
		p.add(other.entries[i].key, sequence, cost, other.entries[i].plan)
	}
}

func (p *Pool) add(key uint64, sequence instance.Sequence, cost, plan float64) {
	if i, known := p.index[key]; known {
		p.Keep(int(i))
		p.entries[i].plan = min(p.entries[i].plan, plan)
		// Should two sets ever share a key, the entry still describes a true route.
		if e := &p.entries[i]; cost < e.cost && len(sequence.Nodes) == int(e.size) {
			e.cost, e.class = cost, int32(sequence.Class)
			copy(p.arena[e.first:], sequence.Nodes)
		}
		return
	}
	if len(p.entries) >= maxRoutes || len(p.arena) >= maxStops {
		p.halve()
	}
	p.clock++
	p.index[key] = int32(len(p.entries))
	p.entries = append(p.entries, entry{key, cost, plan, p.clock, int32(sequence.Class), int32(len(p.arena)), int32(len(sequence.Nodes))})
	p.arena = append(p.arena, sequence.Nodes...)
}

func (p *Pool) halve() {
	p.ages = p.ages[:0]
	for i := range p.entries {
		p.ages = append(p.ages, p.entries[i].seen)
	}
	slices.Sort(p.ages)
	median := p.ages[len(p.ages)/2]
	entries, arena := p.entries, p.arena
	p.Clear()
	for _, e := range entries {
		if e.seen > median {
			stops := arena[e.first : e.first+e.size]
			e.first = int32(len(p.arena))
			p.index[e.key] = int32(len(p.entries))
			p.entries, p.arena = append(p.entries, e), append(p.arena, stops...)
		}
	}
}

// Clear forgets every route and keeps the memory.
func (p *Pool) Clear() {
	clear(p.index)
	p.entries, p.arena = p.entries[:0], p.arena[:0]
}
