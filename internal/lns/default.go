package lns

import (
	"context"
	"fmt"
	"math"
	"os"
	"time"

	"example.com/routeweave/internal/routing"
)

// Default is the method lns-spp: rounds of simulated annealing over string removal and greedy insertion,
// with the routes of all rounds recombined in between. It may be run again to go on from its best solution.
type Default struct {
	*Search
	threads []*thread
	rate    float64 // iterations a second on one thread
	rounds  int     // made so far
}

// thread is a worker with the default method's operators and prices.
type thread struct {
	*Worker
	selection   Selection
	polish      func(*Worker)
	scale       scale
	prices      *prices
	leastRoutes int
}

// NewDefault prepares the default method. Selection, if not nil, replaces its choice of operators.
func NewDefault(search *Search, selection func(*Worker) Selection) *Default {
	d := &Default{Search: search}
	in := search.In
	for _, w := range search.Workers {
		t := &thread{Worker: w, selection: defaultMix(in), leastRoutes: in.LeastRoutes(search.Requests)}
		if selection != nil {
			t.selection = selection(w)
		}
		if in.Has.Pickups || len(in.Classes) > 1 {
			t.polish = tidy
		}
		// A tiny problem has so few insertions that it needs more chance to see them all.
		w.Finder.Blink = max(tune("BLINK", 0.01), min(1/float64(in.Stops+1), 0.1))
		w.Finder.Deviations = int(tune("DEV", 0))
		w.Finder.Trials = int(tune("TRIALS", 3))
		d.threads = append(d.threads, t)
	}
	return d
}

// Run spends the budget.
func (d *Default) Run(ctx context.Context, budget Budget) error {
	if len(d.Requests) == 0 {
		return nil
	}
	if d.rate == 0 {
		made, err := d.warmUp(ctx, budget)
		if budget = budget.Less(made); err != nil {
			return err
		}
	}
	rounds := d.roundsFor(budget)
	for left := rounds; left > 0 && !budget.Spent(ctx); left-- {
		slice := budget.Share(1 / (float64(left) + d.reserve(rounds)))
		made, err := d.round(ctx, slice, rounds)
		if budget = budget.Less(made); err != nil {
			return err
		}
	}
	return d.finish(ctx, budget)
}

// warmUp builds a solution, completes it, and learns the problem's scale and the search's speed.
func (d *Default) warmUp(ctx context.Context, budget Budget) (int64, error) {
	start := time.Now()
	made, err := d.Parallel(func(index int, w *Worker) error {
		t := d.threads[index]
		w.Context = ctx
		w.Construct()
		w.report()
		if index == 0 {
			start = time.Now()
		}
		t.calibrate()
		before := w.Iterations
		t.anneal(ctx, budget.Share(0.02).AtMost(int64(20*len(d.Requests))), 0.3, 0.1)
		t.Load(t.Best().Trips)
		t.calibrate()
		t.fill(ctx, budget.Less(w.Iterations-before).Share(0.4))
		return nil
	})
	d.rate = float64(made+1) / time.Since(start).Seconds()
	return made, err
}

func (t *thread) calibrate() {
	t.scale = measureScale(t.Worker)
	t.prices = newPrices(t.In, t.scale)
}

// expected is about how many iterations one thread makes in the budget.
func (d *Default) expected(budget Budget) float64 {
	iterations := math.Inf(1)
	if budget.Timed() {
		iterations = d.rate * time.Until(budget.Deadline).Seconds()
	}
	if budget.Iterations != 0 {
		iterations = min(iterations, float64(budget.Iterations))
	}
	return max(iterations, 1)
}

// roundsFor splits a budget that is more than one cooling needs. More time buys both more rounds and longer ones.
func (d *Default) roundsFor(budget Budget) int {
	size := max(float64(len(d.Requests)), 10) / 100
	enough := tune("ROUND", 50_000) * math.Pow(size, tune("ROUNDEXP", 2))
	return max(int(math.Pow(d.expected(budget)/enough, 0.8)+0.5), 1)
}

// reserve is the part of a round kept for the last recombination and polish.
func (d *Default) reserve(rounds int) float64 {
	return tune("RESERVE", 0.06) * float64(rounds)
}

// heat is the starting temperature, in legs. The fewer iterations each request gets, the less disorder they can undo.
func (d *Default) heat(iterations float64) float64 {
	hot := 3.0
	if d.In.Has.Times {
		hot = 7
	}
	return tune("HOT", hot) * min(math.Pow(iterations/float64(len(d.Requests))/tune("HOTAT", 3000), tune("HOTEXP", 0.5)), 1)
}

var tuneCold = tune("COLD", 0.05)

// round cools once on every thread, from the best solution. Meanwhile the first recombines the earlier rounds.
func (d *Default) round(ctx context.Context, budget Budget, rounds int) (int64, error) {
	best, first := d.Best(), d.rounds == 0
	d.rounds++
	if rounds == 1 && d.divisible() {
		return d.dividedRound(ctx, budget)
	}
	var recombined Result
	made, err := d.Parallel(func(index int, w *Worker) (err error) {
		t, start, before := d.threads[index], best, w.Iterations
		if index == 0 && !first {
			if recombined, err = d.Recombine(ctx, budget.Share(tune("MIPSHARE", 0.3)), best, w.Random); err != nil {
				return err
			}
			start = recombined
		}
		w.Start(start.Trips, d.Requests, d.limitsFor(start.Score))
		t.fill(ctx, budget.Share(0.3))
		t.shrinkFleet(ctx, budget.Less(w.Iterations-before), d.rounds)
		left := budget.Less(w.Iterations - before)
		hot := d.heat(d.expected(left))
		t.anneal(ctx, left, hot, min(tuneCold, hot/10))
		if debug {
			fmt.Fprintln(os.Stderr, "round", d.rounds, "of", rounds, "start", start.Score, "end", w.Score(), "best", w.BestScore(), "its", w.Iterations-before, "hot", hot, "leg", t.scale.leg, "prices", t.prices.load, t.prices.bank, t.prices.quotas[max(len(t.prices.quotas)-2, 0):])
		}
		return nil
	})
	return made, err
}

// finish recombines for the last time, and polishes the result with what is left.
func (d *Default) finish(ctx context.Context, budget Budget) error {
	if ctx.Err() != nil {
		return nil
	}
	best := d.Best()
	_, err := d.Parallel(func(index int, w *Worker) (err error) {
		start := best
		if index == 0 {
			if start, err = d.Recombine(ctx, budget.Share(0.85), best, w.Random); err != nil {
				return err
			}
		}
		w.Start(start.Trips, d.Requests, d.limitsFor(start.Score))
		cold := min(tuneCold, d.heat(10*d.expected(budget))/10)
		d.threads[index].anneal(ctx, budget, cold, cold/5)
		return nil
	})
	return err
}

// anneal cools from hot to cold, both in legs.
func (t *thread) anneal(ctx context.Context, budget Budget, hot, cold float64) {
	t.Run(ctx, t.annealingLoop(hot, cold), budget)
}

func (t *thread) annealingLoop(hot, cold float64) Loop {
	rule := &annealing{hot: hot * t.scale.leg, cold: cold * t.scale.leg, poolBelow: tune("POOLT", 0.7) * t.scale.leg, prices: t.prices}
	if t.polish != nil || t.In.Has.Detours {
		rule.hopeful = tune("HOPE", 2) * t.scale.leg
	}
	if t.In.Has.Crews || len(t.Requests) < 20 {
		rule.hopeful = math.Inf(1)
	}
	loop := Loop{Selection: t.selection, Acceptance: rule, Polish: t.polish}
	if !t.In.Has.Pickups && !t.In.Has.Links {
		loop.Between = rule.exchange
	}
	return loop
}

// shrinkFleet spends part of a round on doing without a route or a worker, where those count for
// so much that annealing would never pass through the states between.
func (t *thread) shrinkFleet(ctx context.Context, budget Budget, round int) {
	s := t.Solution
	if len(s.Bank) > 0 {
		return
	}
	weighty := 30 * t.scale.leg
	routes := t.In.FewestRoutes || s.Fixed() > weighty*float64(len(s.Routes()))
	workers := false
	for _, r := range s.Routes() {
		workers = workers || r.Class.Smaller != nil && r.Class.Fixed-r.Class.Smaller.Fixed > weighty
	}
	before := t.Iterations
	if routes {
		t.squeeze(ctx, budget.Share(tune("SQSHARE", 0.35)), t.takeRoute)
	}
	if workers {
		t.squeeze(ctx, budget.Less(t.Iterations-before).Share(tune("SQCREW", 0.7)), t.takeWorker)
	}
	if t.In.FewestRoutes {
		s.Limits.Routes = len(s.Routes())
	}
}

var _ = routing.None
