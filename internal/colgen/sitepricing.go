package colgen

import (
	"example.com/routeweave/internal/colgen/ngpath"
	"example.com/routeweave/internal/instance"
)

const (
	// Steps of the second resource in a quick pass, and at most in a full one.
	quickSteps, fullSteps = 8, 128
	// returnTimes is how many times of return a backward sweep tries where time costs.
	returnTimes = 96
	// quickBundles is how many of a locker's bundles a quick pass tries.
	quickBundles = 24
	// Scouting opens scoutedLegs from and to each place. One that has more than maxNear forgets the older half.
	scoutedLegs, maxNear = 3, 20
	// With fewer than fewLabels for each place, as tight windows give, a pass can afford every leg.
	fewLabels = 10
)

// pass says how thorough pricing over sites is. The zero value is a full pass, which misses nothing.
type pass struct {
	// levels, if positive, makes the pass quick: rough, and only over near legs.
	levels int
	margin float64
	// again says that no route has become cheaper since the last full pass.
	again bool
	// scout has a quick pass choose the far legs that the next ones may use.
	scout bool
	// middle, if positive, is the share of the first resource at which a quick pass joins two halves.
	middle float64
}

// sweepResult is what a pass has found.
type sweepResult struct {
	routes []route
	// Each route of negative reduced cost has one of its tasks whose charge is no more than that.
	charges []float64
	// proved says that the pass has missed nothing but for its margin.
	proved bool
}

// sitePricer prices ng-routes over sites, and finds the cheapest route through each of them.
type sitePricer struct {
	tasks    *tasks
	sites    *sites
	graphs   []*siteGraph
	memories *ngpath.Memories

	// Only one of the two graphs has the arcs at a time. The other's arcs from the depot are aside.
	ahead, behind     ngpath.Graph
	aside             []ngpath.Arc
	slots             []int32 // scratch
	finish            []leg   // by vertex: the way home, at its reduced cost
	forward, backward *ngpath.Sweep
	completion        ngpath.Profile
	scout             ngpath.Scout
	knapsack          knapsack
	earned            []float64
}

// knows says whether a sequence is a route of the relaxation, as far as memories and the second resource go.
func (s *sitePricer) knows(sequence instance.Sequence) bool {
	g := s.graphs[sequence.Class]
	return (g.second == noResource || g.keeps(s.sites, sequence.Nodes, g.second)) && s.memories.Allows(s.sites.path(sequence.Nodes))
}

// learn opens the routes' legs to quick passes.
func (s *sitePricer) learn(routes []route) {
	for _, r := range routes {
		s.graphs[r.Class].learn(s.sites.path(r.Nodes))
	}
}

// price returns false if the budget or the memory runs out.
func (s *sitePricer) price(b budget, p *prices, how pass) (result sweepResult, ok bool) {
	result = sweepResult{charges: make([]float64, len(s.tasks.stops)), proved: how.levels == 0}
	for _, g := range s.graphs {
		if len(g.places) > 1 && !s.priceClass(b, g, p, how, &result) {
			return result, false
		}
	}
	return result, true
}

func (s *sitePricer) priceClass(b budget, g *siteGraph, p *prices, how pass, result *sweepResult) bool {
	switch {
	case how.levels > 0:
		return s.layOut(b, g, p, how) && s.quickPass(b, g, p, how, result)
	case how.again:
		return g.exhausted || s.layOut(b, g, p, how) && s.fullPass(b, g, how, result)
	}
	return s.findCompletion(b, g, p, how.margin, result) && s.fullPass(b, g, how, result)
}

// quickPass joins two halves. To scout, it sweeps whole routes both ways instead.
func (s *sitePricer) quickPass(b budget, g *siteGraph, p *prices, how pass, result *sweepResult) bool {
	effort := ngpath.Effort{Levels: how.levels, Margin: how.margin, Grid: g.grid}
	if g.second != noResource {
		effort.Steps = quickSteps
	}
	s.setWindows(g, g.second)
	known := len(result.routes)
	if !s.meet(b, g, effort, how.middle, ngpath.Pruning{}, ngpath.Pruning{}, result) {
		return false
	}
	if !how.scout {
		return true
	}
	g.forgetLegs()
	sawEveryLeg := g.sparse
	g.labelsPerLevel, g.sparse = float64(s.forward.Labels())/float64(how.levels), s.forward.Labels() < fewLabels*len(g.places)
	if sawEveryLeg {
		s.learn(result.routes[known:])
		return true
	}
	return s.scoutLegs(b, g, p)
}

// meet sweeps from both ends up to the middle, or all the way if that is 0, and records the routes.
func (s *sitePricer) meet(b budget, g *siteGraph, effort ngpath.Effort, middle float64, ahead, behind ngpath.Pruning, result *sweepResult) bool {
	if effort.Reach = middle; !s.forward.Run(s.facing(&s.ahead), s.memories, effort, ahead, b.spend) {
		return false
	}
	if middle > 0 {
		effort.Reach = 1 - middle + 1e-9
	}
	if !s.backward.Run(s.facing(&s.behind), s.memories, effort, behind, b.spend) {
		return false
	}
	through := ngpath.Through(s.forward, s.backward, b.spend)
	s.record(g, s.ends(g), true, result)
	s.record(g, through, true, result)
	result.proved = result.proved && s.forward.Complete && s.backward.Complete
	return through != nil
}

func (s *sitePricer) ends(g *siteGraph) []ngpath.Route {
	return s.forward.Ends(func(vertex int32, use ngpath.Use) float64 { return s.finishCost(g, vertex, use) })
}

// scoutLegs opens to quick passes the legs from and to each place that seem to lie on the cheapest routes.
func (s *sitePricer) scoutLegs(b budget, g *siteGraph, p *prices) bool {
	s.scout.Survey(s.forward, s.backward)
	n, class := len(g.places)-1, g.class.Index
	into := make([]shortlist, n)
	for i := range n {
		from, out := &g.places[i], shortlist{}
		p.onArcsFrom(class, from.stops[0], s.earned)
		for j := range n {
			if a, ok := s.arc(g, p, from, &g.places[j]); ok {
				cost := s.scout.Over(from.exit, &a)
				out.offer(int32(j), cost, scoutedLegs)
				into[j].offer(int32(i), cost, scoutedLegs)
			}
		}
		for _, item := range out {
			if item.cost < 0 {
				g.addNear(int32(i), item.index)
			}
		}
		if !b.spend(4 * n) {
			return false
		}
	}
	for j := range into {
		for _, item := range into[j] {
			if item.cost < 0 {
				g.addNear(item.index, int32(j))
			}
		}
	}
	return true
}

// record adds the routes found at each vertex. If they are to be charged, each is to the tasks done there.
func (s *sitePricer) record(g *siteGraph, found []ngpath.Route, charged bool, result *sweepResult) {
	var steps []ngpath.Step
	for vertex, r := range found {
		if !r.Found() {
			continue
		}
		for _, stop := range g.places[g.atVertex[vertex]].stops {
			if task := s.tasks.of[stop]; charged {
				result.charges[task] = min(result.charges[task], r.Cost)
			}
		}
		steps = r.AppendSteps(steps[:0], s.forward, s.backward)
		stops := make([]int32, 0, len(steps))
		for _, step := range steps {
			if p := &g.places[g.atVertex[step.Vertex]]; p.entry == p.exit {
				stops = append(stops, p.stops[0])
			} else if step.Vertex == p.exit {
				stops = s.knapsack.appendStops(stops, step.Tag)
			}
		}
		cost, _ := g.follow(s.sites, stops, noResource)
		result.routes = append(result.routes, route{instance.Sequence{Class: g.class.Index, Nodes: stops}, cost})
	}
}

func (s *sitePricer) finishCost(g *siteGraph, vertex int32, use ngpath.Use) float64 {
	l, depot := s.finish[vertex], &s.ahead.Vertices[g.home().entry]
	first := use.First + g.use(g.first, l, g.home())
	if first > depot.Close.First || use.Second+g.use(g.second, l, g.home()) > depot.Close.Second {
		return inf
	}
	if g.perTime > 0 {
		return l.cost + g.timeCost(first)
	}
	return l.cost
}
