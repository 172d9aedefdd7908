package operator

import (
	"sync"

	"example.com/routeweave/internal/operator/atlas"
	"example.com/routeweave/internal/operator/localsearch"
	"example.com/routeweave/internal/operator/recreate"
	"example.com/routeweave/internal/operator/ruin"
	"example.com/routeweave/internal/route"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/lns"
)

// Toolbox holds what one thread's operators share. It makes each part when an operator first needs it.
type Toolbox struct {
	thread *search.Thread
	method *lns.Method
	seeder *ruin.Seeder

	remover  func() *ruin.Remover
	inserter func() *recreate.Inserter
	// Descent has the papers' local searches.
	Descent func() *localsearch.Descent
}

// NewToolboxes returns a toolbox for each thread.
func NewToolboxes(team *search.Team, method *lns.Method) (boxes []*Toolbox) {
	places := sync.OnceValue(func() *atlas.Atlas { return atlas.New(team.In) })
	for _, t := range team.Threads {
		b := &Toolbox{thread: t, method: method, seeder: ruin.NewSeeder(t)}
		b.remover = sync.OnceValue(func() *ruin.Remover { return ruin.NewRemover(t, method.Operators, places()) })
		b.inserter = sync.OnceValue(func() *recreate.Inserter { return recreate.NewInserter(t, method.Operators, places()) })
		b.Descent = sync.OnceValue(func() *localsearch.Descent { return localsearch.NewDescent(b.inserter()) })
		t.Finder.Trials = method.Operators.Trials
		boxes = append(boxes, b)
	}
	return boxes
}

func (b *Toolbox) strings() *ruin.Strings {
	settings := b.method.Strings
	return &ruin.Strings{Seeder: b.seeder, Mean: settings.Mean, Longest: b.method.Operators.LongestString, Split: settings.Split, Grow: settings.Grow}
}

func (b *Toolbox) longStrings() lns.Ruin {
	long := b.strings()
	long.Mean, long.Longest = b.method.Strings.LongMean, b.method.Strings.LongLongest
	return long
}

// countedStrings removes the count that it is given, on average.
func (b *Toolbox) countedStrings(split float64) lns.Ruin {
	counted := b.strings()
	counted.Mean, counted.Split = 0, split
	return counted
}

func (b *Toolbox) openTogether() lns.Ruin {
	return ruin.OpenTogether{Strings: b.strings(), Opener: recreate.NewOpener(b.thread)}
}

func (b *Toolbox) greedyBlinks() *recreate.GreedyBlinks {
	return recreate.NewGreedyBlinks(b.thread, b.method.Greedy, b.method.Operators.Blink, localsearch.NewRefitter(b.thread.Solution).Improve)
}

// eachEdited improves the routes edited since the last commit.
func (b *Toolbox) eachEdited(improve func(*route.Route) bool) LocalSearch {
	return func() (changed bool) {
		for _, r := range b.thread.Edited() {
			changed = r.Len() > 0 && improve(r) || changed
		}
		return changed
	}
}

// chooseOptions looks at the routes of a few stops.
func (b *Toolbox) chooseOptions() LocalSearch {
	const routes = 3
	chooser, s := localsearch.NewChooser(b.thread), b.thread.Solution
	return func() (changed bool) {
		for range routes {
			if r := s.RouteOf(b.seeder.Seed()); r != nil {
				changed = chooser.Improve(r) || changed
			}
		}
		return changed
	}
}

// seamBoost multiplies the stops of segment-exchange under a focus, where few moves have been tried yet.
const seamBoost = 4

// segmentExchange offers a few stops the moves of whole segments, each accepted as annealing would.
// Under another rule the temperature is 0, and only gains are.
func (b *Toolbox) segmentExchange() LocalSearch {
	t, settings, exchanger := b.thread, b.method.LocalSearch, localsearch.NewExchanger(b.thread.Solution)
	return func() (changed bool) {
		stops := settings.ExchangeStops
		if len(t.Focus) > 0 {
			stops *= seamBoost
		}
		for range stops {
			node := b.seeder.Seed()
			allowance := t.Temperature * settings.ExchangeHeat * t.Random.Exponential()
			changed = exchanger.Try(node, t.Near[t.In.Nodes[node].Place], allowance, t.Finder.LoadPenalty) || changed
		}
		return changed
	}
}
