package driver

import (
	"context"
	"slices"

	"example.com/routeweave/internal/search"
)

const (
	// tiltedShare is the part of an exploration in which the fleet is tilted.
	tiltedShare = 0.4
	// maxToll is the most, in legs, that a tilt charges or pays for each route.
	maxToll = 4
	// withholdChance is that of a tilt towards smaller vehicles, which must have spareRoom times the load.
	withholdChance, spareRoom = 0.5, 1.15
)

// explore cools the current solution from a heat that forgets it, and leaves a plan of its own as the thread's best.
// Every cooling drifts to the same number and size of vehicles, which need not be the best. So the hot part is
// tilted at random, and the rest sets out from wherever that has led.
func (t *thread) explore(ctx context.Context, budget search.Budget, c cooling) {
	if budget.Spent(ctx) {
		return
	}
	meter, limits := t.Spend(budget), t.Solution.Limits
	if t.method.Elite.Tilt && !t.In.FewestRoutes {
		if t.In.Has.Sizes && t.Random.Chance(withholdChance) {
			t.withholdLargeVehicles()
		}
		t.Finder.RouteToll = maxToll * t.Scale.Leg * (2*t.Random.Unit() - 1)
	}
	t.improve(ctx, budget.Share(tiltedShare), c.part(0, tiltedShare))
	t.Finder.RouteToll = 0
	t.ReportNow()
	// A plan that the hot part found may be the only good one, if the budget ends early.
	hot := t.Best()
	t.Start(t.Solution.Sequences(), t.Requests, limits)
	if left := meter.Left(); !left.Spent(ctx) {
		t.improve(ctx, left, c.part(tiltedShare, 1))
	}
	if hot.Beats(t.BestScore(), t.In) && (t.BestScore().Unassigned > hot.Unassigned || len(t.Requests) == len(t.all) && hot.Beats(t.began, t.In)) {
		t.Load(hot.Sequences)
	}
	t.PoolBest()
}

// withholdLargeVehicles starts again without the vehicles larger than a random one, if the others have room to spare.
func (t *thread) withholdLargeVehicles() {
	in, limits := t.In, t.Solution.Limits
	largest, room, withheld := in.Classes[t.Random.Below(len(in.Classes))].Capacity, 0.0, false
	limits.Vehicles = slices.Clone(limits.Vehicles)
	for v, vehicle := range in.Vehicles {
		if len(vehicle.Classes) == 0 || limits.Vehicles[v] == 0 {
			continue
		}
		if capacity := vehicle.Classes[0].Capacity; capacity > largest {
			limits.Vehicles[v], withheld = 0, true
		} else {
			room += capacity * float64(min(limits.Vehicles[v], limits.Routes))
		}
	}
	if withheld && room > spareRoom*t.Scale.Demand*float64(len(t.Requests)) {
		t.Start(t.Solution.Sequences(), t.Requests, limits)
		t.construction()
	}
}
