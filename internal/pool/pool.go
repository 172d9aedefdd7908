// Package pool keeps the routes that a search has met and picks the best set of them with a MIP.
// It knows columns and rows, not vehicles.
package pool

import "slices"

// Route is a pooled route.
type Route struct {
	// Key is equal for routes that can stand in for each other. Only the cheapest is kept.
	Key   uint64
	Class int
	Stops []int32
	Cost  float64
}

type entry struct {
	key         uint64
	cost        float64
	seen        uint64 // when it was last offered
	class       int32
	first, size int32 // in the arena
}

// Pool holds a bounded number of routes. When it is full it forgets the half that has gone
// longest without being offered. Once it has filled up it allocates nothing.
type Pool struct {
	mostRoutes, mostStops int
	index                 map[uint64]int32
	entries               []entry
	arena                 []int32
	clock                 uint64
	ages                  []uint64 // scratch
}

// New returns a pool for at most so many routes, with about so many stops in all.
func New(routes, stops int) *Pool {
	return &Pool{mostRoutes: routes, mostStops: stops, index: map[uint64]int32{}}
}

// Len is the number of routes.
func (p *Pool) Len() int { return len(p.entries) }

// At returns a route. Its index and its stops hold until the next Add.
func (p *Pool) At(i int) Route {
	e := &p.entries[i]
	return Route{Key: e.key, Class: int(e.class), Stops: p.arena[e.first : e.first+e.size], Cost: e.cost}
}

// Keep makes a route the last to be forgotten.
func (p *Pool) Keep(i int) {
	p.clock++
	p.entries[i].seen = p.clock
}

// Add copies a route into the pool, unless it holds one with that key that is no dearer.
func (p *Pool) Add(route Route) {
	if i, known := p.index[route.Key]; known {
		p.Keep(int(i))
		if e := &p.entries[i]; route.Cost < e.cost && len(route.Stops) == int(e.size) {
			e.cost, e.class = route.Cost, int32(route.Class)
			copy(p.arena[e.first:], route.Stops)
		}
		return
	}
	if len(p.entries) >= p.mostRoutes || len(p.arena) >= p.mostStops {
		p.halve()
	}
	p.clock++
	p.index[route.Key] = int32(len(p.entries))
	p.entries = append(p.entries, entry{route.Key, route.Cost, p.clock, int32(route.Class), int32(len(p.arena)), int32(len(route.Stops))})
	p.arena = append(p.arena, route.Stops...)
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

// Drain moves all of another pool's routes into this one.
func (p *Pool) Drain(other *Pool) {
	for i := range other.entries {
		p.Add(other.At(i))
	}
	other.Clear()
}
