package localsearch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/insertion"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/solution"
	"example.com/routeweave/internal/testkit"
)

// cheapestChoice tries every option for the requests of a sequence, from one stop on.
func cheapestChoice(in *instance.Instance, sequence instance.Sequence, from int) float64 {
	if from == len(sequence.Nodes) {
		if cost, feasible := solution.Evaluate(in, []instance.Sequence{sequence}); feasible {
			return cost
		}
		return instance.Forever
	}
	least := instance.Forever
	for _, o := range in.Requests[in.Nodes[sequence.Nodes[from]].Request].Options {
		sequence.Nodes[from] = in.Options[o].Delivery
		least = min(least, cheapestChoice(in, sequence, from+1))
	}
	return least
}

func TestChosenOptionsMatchTryingEveryChoice(t *testing.T) {
	improved := 0
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 5))
		problem := testkit.RandomProblem(random, 7, testkit.Features{Options: true, Roads: seed%2 == 0})
		// Shared limits and loads are checked afterwards, so with them the path need not be the best choice.
		problem.ServiceLevels, problem.CrewLimit = nil, nil
		for l := range problem.Locations {
			problem.Locations[l].Capacity = nil
		}
		for v := range problem.Vehicles {
			problem.Vehicles[v].Capacity = nil
		}
		in, err := instance.CompileChecked(t.Context(), problem)
		require.NoError(t, err)
		thread := search.NewTeam(in, search.Settings{Threads: 1, Requests: in.AllRequests()}).Threads[0]
		s := thread.Solution
		for _, request := range in.Requests {
			thread.Finder.Reset(instance.Forever)
			thread.Finder.Try(request.Options[random.IntN(len(request.Options))], insertion.Everywhere(s))
			if ins := thread.Finder.Found(); ins != nil {
				require.True(t, s.Apply(ins))
			}
		}
		for _, r := range slices.Clone(s.Routes()) {
			want, before := cheapestChoice(in, instance.Sequence{Class: r.Class.Index, Nodes: r.AppendNodes(nil)}, 0), r.Cost
			changed := NewChooser(thread).Improve(r)
			require.InDelta(t, want, r.Cost, 1e-9, "seed %d", seed)
			require.Equal(t, want < before-1e-9, changed)
			if changed {
				improved++
			}
		}
		cost, feasible := solution.Evaluate(in, s.Sequences())
		require.True(t, feasible)
		require.InDelta(t, cost, s.Cost(), 1e-9)
	}
	assert.Greater(t, improved, 20)
}
