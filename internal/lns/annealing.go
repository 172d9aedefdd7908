package lns

import (
	"cmp"
	"math"

	"example.com/routeweave/internal/routing"
)

// annealing is simulated annealing on a penalised cost. Tight problems have few feasible neighbours, so it may
// pass through overloaded routes and waiting requests, at prices that it steers to keep most solutions feasible.
type annealing struct {
	hot, cold float64 // temperatures at the two ends of the run
	poolBelow float64 // the temperature below which routes are pooled
	// hopeful is what a polish might still save after recreation.
	hopeful float64
	prices  *prices

	temperature, current, threshold float64
}

func (a *annealing) Adjust(w *Worker, progress float64) bool {
	a.temperature = a.hot * math.Pow(a.cold/a.hot, progress)
	w.Pooling = a.temperature < a.poolBelow
	a.prices.steer(w)
	return true
}

func (a *annealing) value(w *Worker) float64 {
	return w.penalised() + w.bankPrice*float64(len(w.Solution.Bank))
}

// Prepare draws the threshold beforehand, so that recreation can give up as soon as it is passed.
func (a *annealing) Prepare(w *Worker) {
	a.current = a.value(w)
	a.threshold = a.current - a.temperature*math.Log(1-w.Random.Unit())
	w.ceiling = a.threshold + a.hopeful
}

func (a *annealing) Judge(w *Worker) Outcome {
	switch value := a.value(w); {
	case value < a.current:
		return Improved
	case value < a.threshold || w.Solution.Overloaded() == 0 && w.Score().Beats(w.BestScore(), w.In):
		return Accepted
	}
	return Rejected
}

var tuneExch = int(tune("EXCH", 32))

// exchange offers a few stops the moves of whole segments, each accepted as annealing would.
func (a *annealing) exchange(w *Worker) {
	for range tuneExch {
		node := w.seed()
		w.Finder.Exchange(node, w.Near[w.In.Nodes[node].Place], -a.temperature*math.Log(1-w.Random.Unit())*tuneExchT)
	}
}

var tuneExchT = tune("EXCHT", 0.6)

// prices are the charges that annealing steers. They carry over from one run to the next.
type prices struct {
	unit       float64
	load, bank float64 // +Inf and forbidding where the limit is hard
	softBank   bool
	leastLoad  float64
	quotas     []float64
}

var (
	tuneSoft     = tune("SOFT", 1)
	tuneSoftBank = tune("SOFTBANK", 0)
	tuneFeasible = tune("FEASIBLE", 0.5)
	tuneStep     = tune("STEP", 0.01)
	tuneQuota    = tune("QUOTA", 0.5)
)

func newPrices(in *routing.Instance, scale scale) *prices {
	p := &prices{unit: scale.leg, load: math.Inf(1), bank: scale.forbidding, quotas: make([]float64, len(in.Resources))}
	if scale.demand > 0 && !in.Has.Pickups && tuneSoft > 0 {
		p.load = 10 * scale.leg / scale.demand
		p.leastLoad = tune("LOADFLOOR", 1) * scale.leg / scale.demand
	}
	if tuneSoftBank > 0 {
		p.softBank, p.bank = true, 20*scale.leg
	}
	return p
}

// steer raises each price while its limit is broken or reached, and lowers it otherwise.
func (p *prices) steer(w *Worker) {
	s := w.Solution
	nudge := func(broken bool, share float64) float64 {
		if broken {
			return 1 + tuneStep*share
		}
		return 1 - tuneStep*(1-share)
	}
	if p.load < routing.Forever {
		p.load = min(max(p.load*nudge(s.Overloaded() > 0, tuneFeasible), p.leastLoad), p.leastLoad*1e6)
	}
	if p.softBank {
		p.bank = min(max(p.bank*nudge(len(s.Bank) > 0, tuneFeasible), p.unit), p.unit*1e6)
	}
	for r := len(p.quotas) - 1; r >= 0 && w.In.Resources[r].Level > 0 && tuneQuota < 1; r-- {
		full := s.Use(r) >= s.Limits.Resources[r]
		p.quotas[r] = min(max(p.quotas[r], p.unit/100)*nudge(full, 1-tuneQuota), 100*p.unit)
	}
	w.Finder.LoadPrice, w.bankPrice = p.load, p.bank
	s.Overloading = p.load < routing.Forever
	copy(w.Finder.Prices, p.quotas)
}

// scale holds the sizes from which temperatures and prices are derived.
type scale struct {
	leg    float64 // the cost of an average leg between stops
	demand float64 // of an average parcel from the depot, or 0 if capacity is no concern
	// forbidding is more than any request can cost to serve.
	forbidding float64
}

func measureScale(w *Worker) scale {
	var legs, stops, between, all, load, dearest float64
	for _, r := range w.Solution.Routes() {
		rate := r.Class.DistanceCost + r.Class.TimeCost*r.Class.Pace
		inner := r.Distance - r.Visits[0].Leg - r.Visits[r.Len()].Leg
		legs, stops = legs+float64(r.Len()-1), stops+float64(r.Len())
		between, all, dearest = between+rate*inner, all+rate*r.Distance, max(dearest, r.Cost)
		if r.Class.Capacity < routing.Forever {
			load += r.Load
		}
	}
	for c := range w.In.Classes {
		dearest = max(dearest, w.In.Classes[c].Fixed+w.In.Depots[w.In.Classes[c].Depot].Opening)
	}
	stops = max(stops, 1)
	// The later terms serve problems whose stops coincide, or whose distance is free.
	leg := cmp.Or(max(between/max(legs, 1), all/stops/20), dearest/100, 1)
	return scale{leg: leg, demand: load / stops, forbidding: 1000 * max(dearest, leg)}
}
