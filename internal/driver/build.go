package driver

import (
	"fmt"
	"strings"
	"sync"

	"example.com/routeweave/internal/elite"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/operator"
	"example.com/routeweave/internal/recombine"
	"example.com/routeweave/internal/routepool"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/stats"
	"example.com/routeweave/lns"
	"example.com/routeweave/mip"
)

// Settings are what a driver needs beside its method.
type Settings struct {
	search.Settings
	// Solver solves the covering model. It may be nil.
	Solver mip.Solver
	// Seeds, if not nil, holds routes to start the pool with. Routes are then pooled even if nothing recombines them.
	Seeds *routepool.Pool
	// Timed asks for the operators' seconds in the tallies.
	Timed bool
}

// New prepares a search under a method that Configure has returned. Its errors are caused by the method or the problem.
func New(in *instance.Instance, method *lns.Method, settings Settings) (*Driver, error) {
	recipe := recipes[method.Name]
	if lacking := recipe.cannot(in.Has); lacking != nil {
		return nil, fmt.Errorf("%s cannot handle this problem, which has %s; %s can", method.Name, strings.Join(lacking, " and "), Default)
	}
	d := &Driver{team: search.NewTeam(in, settings.Settings), method: method, size: settings.Threads, book: stats.Book{Timed: settings.Timed}}
	if settings.Seeds != nil {
		d.team.Pool.AddAll(settings.Seeds)
	}
	if len(settings.Requests) == 0 {
		return d, nil
	}
	boxes := operator.NewToolboxes(d.team, method)
	if recipe.baseline != nil {
		for index, t := range d.team.Threads {
			if algorithm := recipe.baseline(d, index, t, boxes[index]); algorithm != nil {
				d.baselines = append(d.baselines, algorithm)
			}
		}
		return d, nil
	}

	if recombines(method) && (settings.Solver != nil || searchesChains(method) && !in.Has.Sync) {
		d.recombiner, d.recombined = recombine.New(d.team.Pool, settings.Solver, recombinationOf(method)), d.book.Open("recombination", "covering")
	}
	d.schedule = &periods{Driver: d, every: method.Recombination.Every}
	if method.Schedule == lns.InRounds {
		d.schedule, d.population = &rounds{Driver: d, allowance: allowance{share: method.Recombination.Share}}, elite.New(in)
	}
	custom := new(sync.Mutex)
	for index, t := range d.team.Threads {
		// A bound that runs between rounds starts from pooled routes too.
		if d.recombiner != nil || settings.Seeds != nil || settings.Solver != nil && d.Resumable() {
			t.Pool = routepool.New(in)
		}
		equipped, err := newThread(t, boxes[index], method, &d.book, custom)
		if err != nil {
			return nil, err
		}
		d.threads = append(d.threads, equipped)
	}
	return d, nil
}

func recombines(m *lns.Method) bool {
	if m.Schedule == lns.InRounds {
		return m.Recombination.Times > 0
	}
	return m.Recombination.Every > 0
}

// searchesChains says whether a method has a way to recombine that needs no MIP library.
func searchesChains(m *lns.Method) bool {
	return m.Schedule == lns.InRounds && m.Recombination.Chains > 0 && !m.Recombination.OptionVariables
}

// recombinationOf leaves the papers' schedule its plain MIP.
func recombinationOf(m *lns.Method) lns.Recombination {
	settings := m.Recombination
	if !searchesChains(m) {
		settings.Chains = 0
	}
	return settings
}
