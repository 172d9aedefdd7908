package driver

import (
	"context"
	"math"

	"example.com/routeweave/internal/search"
)

const (
	// generations is how often the threads merge their populations.
	generations = 16
	// The population ends with lastSize of the plans that it began with.
	lastSize = 0.5
	// A budget that affords fewer than ampleSize plans has no time to bring them together late, so their spacing is less.
	ampleSize = 10
	// A founder ends at founderCold times the last temperature, since breeding will polish it.
	founderCold = 3
	// It starts as hot as a lone round of founderBoost times its length would, since it must also differ from the others.
	founderBoost = 4
	// The method's shares for a smaller fleet apply to firstShrink of the budget, in one long attempt, before any founder.
	firstShrink = 0.4
)

// evolve founds a population and breeds it. A plan of a better standing makes all the others useless, so it then starts again.
func (s *rounds) evolve(ctx context.Context, budget search.Budget, yield func(round) bool) bool {
	meter := s.team.Spend(budget)
	if s.expected(budget) > s.founded {
		if !yield(round{budget: budget.Share(firstShrink), from: fromBest, fillShare: fillShare, shrinkShare: 1}) || !s.found(ctx, meter.Left(), yield) {
			return false
		}
	}
	for generation := 0; generation < generations && !meter.Left().Spent(ctx); generation++ {
		s.population.Offer(s.team.Best())
		if s.isOutdated() && generation < generations-2 && !s.found(ctx, meter.Left(), yield) {
			return false
		}
		// Plans keep well apart for most of the run, since what they share can no longer be improved by crossing.
		left := float64(generations-1-generation) / generations
		s.population.Narrow(lastSize+(1-lastSize)*left, s.method.Elite.Spacing*math.Sqrt(left)*min(float64(s.population.Len())/ampleSize, 1))
		r := round{
			budget: meter.Left().Share(1 / float64(generations-generation)), from: fromElite, fillShare: fillShare, shrinkShare: left,
			work: breed, poolRejected: s.routeLength() < shortRoute,
		}
		if !meter.Left().Spent(ctx) && !s.playGeneration(r, generation < generations-1, yield) {
			return false
		}
	}
	return true
}

// found fills the population with the plans of separate rounds.
func (s *rounds) found(ctx context.Context, budget search.Budget, yield func(round) bool) bool {
	s.founded = s.expected(budget)
	threads, size := len(s.team.Threads), s.founders(s.founded)
	s.population.Open(max(size, 2))
	s.population.Offer(s.team.Best())
	founding := s.team.Spend(budget.Share(s.method.Elite.Founding))
	for i, count := 0, (size+threads-1)/threads; i < count && !founding.Left().Spent(ctx); i++ {
		r := round{budget: founding.Left().Share(1 / float64(count-i)), from: fromBest, fillShare: fillShare, shrinkShare: 0.5, work: found}
		// To forget the best plan a round must move whole requests, each of which changes several legs.
		hot := s.heat(i, founderBoost*s.expected(r.budget)) * s.threads[0].Scale.Block
		r.cooling, r.poolRejected = coolingTo(hot, min(founderCold*s.method.Rounds.Cold, hot/2)), s.routeLength() < shortRoute
		if !yield(r) {
			return false
		}
	}
	s.population.Close()
	return true
}

// isOutdated says whether the best plan has left the middle of the population behind by more than cost.
func (s *rounds) isOutdated() bool {
	best, middle := s.population.At(0), s.population.At(s.population.Len()/2)
	return best.Unassigned == 0 && (middle.Unassigned > 0 || s.team.In.FewestRoutes && middle.Routes > best.Routes)
}

// allowance is the time that recombination has earned, in generations.
type allowance struct {
	// share is what it earns with each generation, and credit what it has not spent yet.
	share, credit float64
	calls         int
	// bred is what breeding has taken off the best cost since the last call, in so many generations.
	bred, waited float64
}

const (
	// A recombination takes at least minCredit, since setting up its model is much of that, and at most maxCredit.
	minCredit, maxCredit = 0.55, 0.9
	// Its share grows or shrinks by shareStep, down to minShare.
	shareStep, minShare = 1.5, 0.05
)

// playGeneration lets the round begin with a recombination if that has earned the time. Its share then grows if it
// gained more, for its time, than breeding had done, and otherwise shrinks.
func (s *rounds) playGeneration(r round, mayRecombine bool, yield func(round) bool) bool {
	a, before := &s.allowance, s.team.Best().Cost
	a.credit = min(a.credit+a.share, maxCredit)
	if s.recombiner == nil || !mayRecombine || a.credit < minCredit || a.calls >= s.method.Recombination.Times-1 {
		ok := yield(r)
		a.bred, a.waited = a.bred+max(before-s.team.Best().Cost, 0), a.waited+1
		return ok
	}
	r.from, r.recombination = fromBest, new(r.budget.Share(a.credit))
	ok := yield(r)
	gain := before - s.lastRecombination.Cost
	if s.lastRecombination.Improved && gain*a.waited >= a.bred*a.credit {
		a.share = min(a.share*shareStep*shareStep, maxCredit)
	} else {
		a.share = max(a.share/shareStep, min(a.share, minShare))
	}
	*a = allowance{share: a.share, calls: a.calls + 1}
	return ok
}
