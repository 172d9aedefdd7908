package colgen

import (
	"slices"

	"example.com/routeweave/internal/colgen/ngpath"
)

// ceilingLevels is the resolution of the rough sweep that prepares a full pass.
const ceilingLevels = 64

// findCompletion lays out every arc and sweeps backward on the first resource alone. A quick sweep goes first,
// and its paths show that most far arcs lead to nothing better.
func (s *sitePricer) findCompletion(b budget, g *siteGraph, p *prices, margin float64, result *sweepResult) bool {
	var pruning ngpath.Pruning
	for _, levels := range []int{ceilingLevels, 0} {
		if !s.layOut(b, g, p, pass{levels: levels}) {
			return false
		}
		s.setWindows(g, noResource)
		if !s.backward.Run(s.facing(&s.behind), s.memories, ngpath.Effort{Levels: levels, Margin: margin, Grid: g.grid}, pruning, b.spend) {
			return false
		}
		pruning.Ceiling = s.completion.Ceiling(s.backward, margin)
	}
	g.completion.Completion(s.backward)
	g.labels, result.proved = s.backward.Labels(), result.proved && s.backward.Complete
	return true
}

// fullPass sweeps forward on the first resource, within the class's completion, which leaves few labels.
func (s *sitePricer) fullPass(b budget, g *siteGraph, how pass, result *sweepResult) bool {
	effort := ngpath.Effort{Margin: how.margin, Grid: g.grid}
	s.setWindows(g, noResource)
	if !s.forward.Run(s.facing(&s.ahead), s.memories, effort, ngpath.Pruning{Completion: &g.completion}, b.spend) {
		return false
	}
	ends := s.ends(g)
	result.proved = result.proved && s.forward.Complete
	if g.exhausted = !slices.ContainsFunc(ends, ngpath.Route.Found); g.exhausted {
		return true
	}
	behind := s.completion.Completion(s.forward)
	if g.second != noResource {
		before := len(result.routes)
		ok := s.bothResources(b, g, how, behind, result)
		g.exhausted = len(result.routes) == before
		return ok
	}
	if how.again {
		if !s.backward.Run(s.facing(&s.behind), s.memories, effort, ngpath.Pruning{Completion: behind}, b.spend) {
			return false
		}
		result.proved = result.proved && s.backward.Complete
		g.completion.Completion(s.backward)
	}
	through := ngpath.Through(s.forward, s.backward, b.spend)
	s.record(g, ends, true, result)
	s.record(g, through, false, result)
	return through != nil
}

// bothResources finishes a full pass. Labels multiply as paths grow, so two halves have far fewer than one whole.
// But only a whole forward path knows when it returns, which matters where time costs.
func (s *sitePricer) bothResources(b budget, g *siteGraph, how pass, behind *ngpath.Profile, result *sweepResult) bool {
	effort := ngpath.Effort{Margin: how.margin, Grid: g.grid, Steps: min(fullSteps, s.memories.MaxSteps(&s.ahead))}
	ahead := ngpath.Pruning{Completion: &g.completion}
	if s.setWindows(g, g.second); g.perTime == 0 {
		return s.meet(b, g, effort, 0.5, ahead, ngpath.Pruning{Completion: behind}, result)
	}
	if !s.forward.Run(s.facing(&s.ahead), s.memories, effort, ahead, b.spend) {
		return false
	}
	s.record(g, s.ends(g), true, result)
	result.proved = result.proved && s.forward.Complete
	return true
}
