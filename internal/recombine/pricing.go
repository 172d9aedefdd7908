package recombine

import (
	"context"
	"math"

	"example.com/routeweave/internal/insertion"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/route"
	"example.com/routeweave/internal/solution"
	"example.com/routeweave/mip"
)

// pricer finds routes that the search has not met but the LP's duals favour. It walks from a good route by dropping
// requests and taking in neighbours whose dual pays for their detour (after Cavaliere, Bendotti and Fischetti 2022).
// The problem must have no installations.
type pricer struct {
	*model
	task Task
	// walk holds the one route under edit.
	walk   *solution.Solution
	finder *insertion.Finder
	duals  []float64
	// known holds the keys of the routes that pricing has added.
	known map[uint64]bool

	best  solution.Insertion
	nodes []int32
}

// A walk has walkSteps. At each, one of the pricedNeighbours stops nearest to the edit may join the route.
const walkSteps, pricedNeighbours = 40, 12

func (m *model) newPricer(task Task) *pricer {
	walk := solution.New(m.in)
	return &pricer{model: m, task: task, walk: walk, finder: insertion.NewFinder(walk, task.Random), known: map[uint64]bool{}}
}

// price walks from each of some candidates, and adds the new routes whose reduced cost is below the limit.
func (p *pricer) price(ctx context.Context, duals []float64, starts []int, limit float64) {
	p.duals = duals
	for _, start := range p.sequences(starts) {
		if ctx.Err() != nil {
			return
		}
		if !p.walk.Load([]instance.Sequence{start}, nil) {
			continue
		}
		current := p.reducedCost()
		for range walkSteps {
			mark := p.walk.Mark()
			p.step()
			reduced := p.reducedCost()
			if reduced < limit {
				p.addIfNew()
			}
			if reduced < max(current, limit) {
				current = reduced
			} else {
				p.walk.Undo(mark)
			}
			p.walk.Commit()
		}
	}
}

// step drops up to two requests in a row, may change the route's class, and fills the route again.
func (p *pricer) step() {
	const maxDropped, classChance = 2, 0.3
	s, random := p.walk, p.task.Random
	r := s.Routes()[0]
	at := 1 + random.Below(r.Len())
	near := p.task.Near[r.Visits[at].Place]
	for i := range min(random.Below(maxDropped+1), r.Len()-at+1) {
		s.Remove(s.RequestAt(r, at+i))
	}
	s.Settle()
	barred := int32(instance.None) // or the step would mostly put back what it has dropped
	if len(s.Bank) > 0 {
		barred, s.Bank = s.Bank[0], s.Bank[:0]
	}
	if len(p.in.Classes) > 1 && r.Len() > 0 && random.Chance(classChance) {
		s.ChangeClass(r, &p.in.Classes[random.Below(len(p.in.Classes))])
	}
	if random.Chance(0.5) && r.Len() > 0 {
		near = p.task.Near[r.Visits[1+random.Below(r.Len())].Place]
	}
	for r.Len() > 0 && p.takeIn(r, near[:min(len(near), pricedNeighbours)], barred) {
	}
}

// takeIn inserts the option, among those of some stops, that lowers the reduced cost most. It says whether one did.
func (p *pricer) takeIn(r *route.Route, near []int32, barred int32) bool {
	most := 0.0
	for _, node := range near {
		n := &p.in.Nodes[node]
		if p.master.RequestRow[n.Request] == instance.None || p.walk.IsServed(n.Request) || n.Request == barred {
			continue
		}
		prize := p.prize(&p.in.Options[n.Option])
		p.finder.Reset(prize - most)
		p.finder.Try(n.Option, insertion.Scope{Routes: p.walk.Routes()})
		if ins := p.finder.Found(); ins != nil {
			most = prize - ins.Cost
			p.best.CopyFrom(ins)
		}
	}
	return most > 0 && p.walk.Apply(&p.best)
}

// prize is what the duals pay for serving an option, in the problem's units.
func (p *pricer) prize(option *instance.Option) float64 {
	prize := p.duals[p.master.RequestRow[option.Request]]
	for _, resource := range option.Resources {
		if row := p.master.ResourceRow[resource]; row != instance.None {
			prize += p.duals[row]
		}
	}
	return prize / p.scale
}

func (p *pricer) current() (instance.Sequence, float64) {
	r := p.walk.Routes()[0]
	p.nodes = r.AppendNodes(p.nodes[:0])
	return instance.Sequence{Class: r.Class.Index, Nodes: p.nodes}, r.Cost
}

func (p *pricer) reducedCost() float64 {
	if len(p.walk.Routes()) == 0 {
		return math.Inf(1)
	}
	sequence, cost := p.current()
	p.entries = p.master.AppendEntries(p.entries[:0], sequence)
	return reducedCost(mip.Column{Cost: cost * p.scale, Entries: p.entries}, p.duals)
}

func (p *pricer) addIfNew() {
	sequence, cost := p.current()
	if key := p.pool.Key(sequence); !p.known[key] && !p.pool.Has(key) && cost*p.scale <= p.incumbentCost {
		p.known[key], p.priced = true, append(p.priced, sequence.Clone())
		p.addCandidate(sequence, cost)
	}
}
