package insertion_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/insertion"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/route"
	"example.com/routeweave/internal/solution/solutiontest"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/models"
)

// drive follows a route from a departure, going back in time wherever it is late.
func drive(in *instance.Instance, class *instance.Class, nodes []int32, clock float64) (distance, warp, back float64) {
	here := &in.Nodes[class.Node]
	for _, node := range append(slices.Clone(nodes), class.Node) {
		next := &in.Nodes[node]
		closes := next.Close
		if node == class.Node {
			closes = class.End
		}
		distance, clock = distance+class.Legs.Distance(here.Place, next.Place), max(clock+class.Drive(here, next), next.Open)
		warp, clock, here = warp+max(clock-closes, 0), min(clock, closes)+class.Service(node), next
	}
	return distance, warp, clock
}

// warped is a route's cost and warp. It finds by bisection the latest departure that adds no warp, which is the shortest.
func warped(in *instance.Instance, class *instance.Class, nodes []int32) (cost, warp float64) {
	distance, warp, back := drive(in, class, nodes, class.Start)
	low, high := class.Start, min(class.End, 1e6)
	for range 60 {
		if _, more, _ := drive(in, class, nodes, (low+high)/2); more > warp+1e-9 {
			high = (low + high) / 2
		} else {
			low = (low + high) / 2
		}
	}
	_, _, late := drive(in, class, nodes, low)
	return distance*class.DistanceCost + (back-class.Start)*class.TimeCost, warp + max(late-low-class.MaxDuration, 0)
}

func TestLateInsertionMatchesDrivingEveryPosition(t *testing.T) {
	const penalty = 2
	for name, features := range map[string]testkit.Features{"windows": {}, "duration": {Duration: true}, "pay": {Duration: true, TimeCost: true}} {
		late := 0
		for seed := range uint64(40) {
			f := solutiontest.New(t, seed, 20, features, func(problem *models.Problem) {
				for v := range problem.Vehicles {
					problem.Vehicles[v].Capacity = nil
				}
			})
			in, s := f.In, f.Solution
			s.Evaluator.WarpPenalty = penalty
			for _, request := range in.AllRequests() {
				scope := insertion.Scope{Routes: slices.Clone(s.Routes()), NewRoute: len(s.Routes()) == 0}
				ins, want := f.Finder.Best(request, scope), math.Inf(1)
				if ins == nil {
					continue
				}
				for _, r := range scope.Routes {
					cost, warp := warped(in, r.Class, r.AppendNodes(nil))
					require.InDelta(t, warp, r.Warp, 1e-5, "%s, seed %d", name, seed)
					for at := range r.Len() + 1 {
						more, later := warped(in, r.Class, slices.Insert(r.AppendNodes(nil), at, in.Options[ins.Option].Delivery))
						want = min(want, more-cost+penalty*(later-warp))
					}
				}
				before := s.Cost() + s.WarpCost()
				require.True(t, s.Apply(ins))
				require.InDelta(t, ins.Cost, s.Cost()+s.WarpCost()-before, 1e-5, "%s, seed %d", name, seed)
				// Going back in time may also save pay, which the filter does not reckon with.
				if !scope.NewRoute && !features.TimeCost {
					require.InDelta(t, want, ins.Cost, 1e-4, "%s, seed %d", name, seed)
				}
			}
			late += s.Late()
			assert.Equal(t, slices.ContainsFunc(s.Routes(), func(r *route.Route) bool { return r.Warp > 0 }), !s.IsFeasible())
			s.Clear()
			assert.True(t, s.IsFeasible())
		}
		assert.Greater(t, late, 20, name)
	}
}
