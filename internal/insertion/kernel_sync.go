package insertion

import (
	"math"

	"example.com/routeweave/internal/fast"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/route"
	"example.com/routeweave/internal/solution"
)

// With synchronised routes the constant-time tests are only a filter: a delay may come back to the stop
// that caused it, and may cost time on other routes. So kernels list their candidates, the cheapest
// pairs are kept, and those are confirmed in order by propagation with undo.

// tieNoise is the relative error of a confirmed cost, which is a difference of two much larger ones.
// A pair whose estimate ties with it is not worth confirming.
const tieNoise = 1e-9

// syncScratch is the working memory of the synchronised kernel.
type syncScratch struct {
	candidates []candidate
	arena      []solution.Slot
	pairs      []pair // cheapest first
	trial      solution.Insertion
}

// candidate is a placement that passed the filter. Its cost leaves out other routes.
type candidate struct {
	route      *route.Route
	class      *instance.Class
	first, end int // its slots in the arena
	cost       float64
	from, to   float64 // when its last node can start
	// back is the start of that node beyond which the return is delayed.
	back float64
}

// pair indexes the candidates for a delivery and for its installation, if it has one.
type pair struct {
	delivery, installation int
	cost                   float64
}

func (f *Finder) collect(r *route.Route, slots []solution.Slot, cost, ready float64) {
	class, last := r.Class, slots[len(slots)-1]
	f.candidates = append(f.candidates, candidate{})
	c := &f.candidates[len(f.candidates)-1] // filled in place, which is quicker than copying one in
	c.route, c.class, c.first, c.cost = f.target, class, len(f.arena), cost
	f.arena = solution.AppendSlots(f.arena, slots)
	c.end = len(f.arena)
	if f.in.Nodes[last.Node].Partner == instance.None {
		return // the times serve only to pair it up
	}
	at := int(last.At) - len(slots) + 1 // the visit that will follow the last node
	n, service := &f.in.Nodes[last.Node], class.Service(last.Node)
	onward := service + class.Drive(n, &f.in.Nodes[r.Visits[at].Node])
	c.from, c.to, c.back = ready-service, fast.Min(r.Visits[at].Latest-onward, n.Close), instance.Forever
	if class.TimeCost > 0 {
		c.back = fast.Max(c.from, r.Return()-onward-r.BusyFrom(at))
	}
}

// TryApart is Try with a scope of its own for the installation.
func (f *Finder) TryApart(option int32, deliveries, installations Scope) {
	o := &f.in.Options[option]
	if o.Installation == instance.None {
		f.Try(option, deliveries)
		return
	}
	if f.s.Available(o) {
		f.option = option
		f.trySynchronised(o, deliveries, installations, f.PenaltyOf(o))
	}
}

func (f *Finder) trySynchronised(o *instance.Option, deliveries, installations Scope, penalty float64) {
	f.candidates, f.arena, f.pairs = f.candidates[:0], f.arena[:0], f.pairs[:0]
	f.collecting = true
	f.scanScope(o.Delivery, deliveries, penalty)
	split := len(f.candidates)
	if o.Installation != instance.None && split > 0 {
		f.scanScope(o.Installation, installations, 0)
	}
	f.collecting = false
	if o.Installation == instance.None {
		for d := range f.candidates {
			f.shortlist(pair{d, instance.None, f.candidates[d].cost})
		}
	} else {
		f.pairUp(&f.in.Nodes[o.Delivery], split)
	}
	for _, p := range f.pairs {
		if p.cost+tieNoise*math.Abs(p.cost) >= f.bound && !f.in.Has.NonMetric {
			break
		}
		f.confirm(p, penalty)
	}
}

// cutoff is the estimate that a pair must beat to be confirmed.
func (f *Finder) cutoff() float64 {
	if len(f.pairs) < f.Trials {
		return math.Inf(1)
	}
	return f.pairs[len(f.pairs)-1].cost
}

func (f *Finder) shortlist(p pair) {
	if p.cost >= f.cutoff() {
		return
	}
	if len(f.pairs) < f.Trials {
		f.pairs = append(f.pairs, p)
	}
	i := len(f.pairs) - 1
	for ; i > 0 && f.pairs[i-1].cost > p.cost; i-- {
		f.pairs[i] = f.pairs[i-1]
	}
	f.pairs[i] = p
}

// pairUp shortlists the deliveries, before split, with the installations that their lag allows.
func (f *Finder) pairUp(delivery *instance.Node, split int) {
	cheapest := math.Inf(1)
	for i := split; i < len(f.candidates); i++ {
		cheapest = fast.Min(cheapest, f.candidates[i].cost)
	}
	cutoff, margin := f.cutoff(), f.in.TimeTolerance
	for d := range split {
		a := &f.candidates[d]
		if a.cost+cheapest >= cutoff {
			continue
		}
		for i := split; i < len(f.candidates); i++ {
			b := &f.candidates[i]
			if a.cost+b.cost >= cutoff || a.from+delivery.MinLag > b.to+margin || a.to+delivery.MaxLag < b.from-margin ||
				a.route == b.route && a.route != nil {
				continue
			}
			waiting := fast.Max(b.from-delivery.MaxLag-a.back, 0)*a.class.TimeCost + fast.Max(a.from+delivery.MinLag-b.back, 0)*b.class.TimeCost
			shared := 0.0 // two new routes at a closed depot open it once
			if a.route == nil && b.route == nil && a.class.Depot == b.class.Depot {
				shared = f.s.OpeningCost(a.class.Depot)
			}
			f.shortlist(pair{d, i, a.cost + b.cost + waiting - shared})
			cutoff = f.cutoff()
		}
	}
}

// confirm makes an insertion, notes its true cost if that is the best so far, and undoes it.
func (f *Finder) confirm(p pair, penalty float64) {
	trial := &f.trial
	trial.Option, trial.Installation.Class = f.option, nil
	f.candidates[p.delivery].fill(&trial.Delivery, f.arena)
	if p.installation != instance.None {
		f.candidates[p.installation].fill(&trial.Installation, f.arena)
	}
	cost, feasible := f.s.Trial(trial, f.LoadPenalty)
	if trial.Cost = penalty + cost; feasible && trial.Cost < f.bound {
		f.bound = trial.Cost
		f.best.CopyFrom(trial)
	}
}

func (c *candidate) fill(p *solution.Placement, arena []solution.Slot) {
	p.Set(c.route, c.class, arena[c.first:c.end])
}
