package search

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"golang.org/x/sync/errgroup"

	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/rng"
	"example.com/routeweave/internal/routepool"
)

// Settings are what every method needs.
type Settings struct {
	Seed    int64
	Threads int
	// Requests are those to serve.
	Requests []int32
	// Initial is where the search starts. It need not be complete or feasible.
	Initial []instance.Sequence
}

// Team is the threads of a search and what they share: the best solution and the pool. Threads work apart and
// meet between jobs, always in the same order, so that a run without a deadline repeats.
type Team struct {
	In       *instance.Instance
	Requests []int32
	Threads  []*Thread
	// Pool gathers the threads' routes after each job.
	Pool *routepool.Pool

	best       Result
	iterations int64 // of the busiest thread of each job
	observer   observer
}

// neighbourPlaces is how many places each place knows. Longer lists were measured to gain nothing.
const neighbourPlaces = 64

// waitWeight is what the time between two windows counts, beside driving time, in the order of neighbours.
const waitWeight = 0.5

// NewTeam makes the threads, each starting from the initial sequences. They have no pools.
func NewTeam(in *instance.Instance, settings Settings) *Team {
	team := &Team{In: in, Requests: settings.Requests, Pool: routepool.New(in), best: Result{Score: worstScore}}
	team.observer = observer{in: in, requests: len(settings.Requests), best: team.best}
	near := in.Neighbours(neighbourPlaces)
	related := in.InTime(near, waitWeight)
	for index := range settings.Threads {
		t := newThread(in, near, rng.New(settings.Seed, index))
		t.Related, t.reporter.observer = related, &team.observer
		t.Start(settings.Initial, settings.Requests, in.Limits())
		team.Threads = append(team.Threads, t)
	}
	team.Offer(team.Threads[0].Best())
	return team
}

// Best is the best solution that has been handed in. The caller must not change it.
func (team *Team) Best() Result { return team.best }

// Offer keeps a solution if it is the best so far, and says whether it is.
func (team *Team) Offer(result Result) bool {
	if !result.Beats(team.best.Score, team.In) {
		return false
	}
	team.best = result
	team.observer.show(result)
	return true
}

// Parallel runs a job on every thread at once. Then it gathers their routes and their best solutions.
// If one job fails, the context of the others ends.
func (team *Team) Parallel(ctx context.Context, job func(ctx context.Context, index int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	made := make([]int64, len(team.Threads))
	for index, t := range team.Threads {
		group.Go(func() (err error) {
			// A panic in one thread should cost an error message, not the caller's process.
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("search failed: %v\n%s", cause, debug.Stack())
				}
			}()
			start := t.Iterations
			t.Context = ctx
			err = job(ctx, index)
			made[index] = t.Iterations - start
			return cmp.Or(t.Fault, err)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	team.iterations += slices.Max(made)
	for _, t := range team.Threads {
		t.ReportNow()
		if t.Pool != nil {
			team.Pool.AddAll(t.Pool)
			t.Pool.Clear()
		}
		if len(t.Requests) == len(team.Requests) && t.best.Beats(team.best.Score, team.In) {
			team.Offer(t.Best())
		}
	}
	return nil
}
