package recombine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/rng"
	"example.com/routeweave/internal/routepool"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/solution/solutiontest"
	"example.com/routeweave/lns"
	"example.com/routeweave/mip"
)

const coverRequests, coverRoutes = 20, 5

// randomCover holds the routes of many partitions, each made from an earlier one by swapping a few requests.
// Some routes draw on a last row, of which the incumbent uses nothing.
func randomCover(seed uint64, limit float64) *cover {
	random := rand.New(rand.NewPCG(seed, 2))
	c := &cover{incumbent: coverRoutes}
	c.base.Rows = append(slices.Repeat([]mip.Row{{Lower: 1, Upper: 1}}, coverRequests), mip.Row{Lower: math.Inf(-1), Upper: limit})
	order := random.Perm(coverRequests)
	for range 20 {
		for route := range slices.Chunk(order, coverRequests/coverRoutes) {
			var entries []mip.Entry
			for _, row := range slices.Sorted(slices.Values(route)) {
				entries = append(entries, mip.Entry{Index: row, Value: 1})
			}
			cost := 100 + 20*random.Float64()
			if c.len() >= coverRoutes && random.IntN(3) == 0 {
				entries, cost = append(entries, mip.Entry{Index: coverRequests, Value: 1}), cost-10
			}
			c.add(cost, entries)
		}
		for range 3 {
			i, j := random.IntN(coverRequests), random.IntN(coverRequests)
			order[i], order[j] = order[j], order[i]
		}
	}
	return c
}

func (c *cover) whole() *coreMIP {
	c.reduce(make([]float64, len(c.base.Rows)))
	return c.core(c.len(), math.Inf(1))
}

func TestEstimatedDualsNearlySolveTheLP(t *testing.T) {
	for seed := range uint64(10) {
		c := randomCover(seed, 2)
		c.whole()
		exact, _, err := c.sift(t.Context(), backendtest.All(t)[0])
		require.NoError(t, err)
		duals, value := c.estimateDuals(t.Context(), 100)
		c.reduce(duals)
		// Any duals give this bound, since no plan has more routes.
		bound := value + coverRoutes*min(slices.Min(c.reduced), 0)
		assert.LessOrEqual(t, bound, exact+1e-6)
		assert.InEpsilon(t, exact, bound, 0.015, "seed %d", seed)
		assert.Negative(t, duals[coverRequests], "the limit binds")
	}
}

func TestChainsReachTheMIPsOptimumAndKeepEveryRow(t *testing.T) {
	for limit, wantOptimal := range map[float64]int{coverRoutes: 20, 1: 14} {
		optimal := 0
		for seed := range uint64(20) {
			c := randomCover(seed, limit)
			best, err := c.whole().solve(t.Context(), backendtest.All(t)[0], mip.Options{})
			require.NoError(t, err)
			duals, _ := c.estimateDuals(t.Context(), 100)
			c.reduce(duals)
			x := c.newExchanger(coverRequests, c.len())
			x.work = math.MaxInt64
			require.True(t, x.improve(t.Context(), 1000, caution))

			cost, activity := 0.0, make([]float64, len(c.base.Rows))
			for _, i := range x.candidates() {
				cost += c.costs[i]
				addTo(activity, c.column(i).Entries, 1)
			}
			require.Equal(t, slices.Repeat([]float64{1}, coverRequests), activity[:coverRequests])
			require.LessOrEqual(t, activity[coverRequests], limit)
			require.GreaterOrEqual(t, cost, best.cost-1e-6)
			if cost < best.cost+1e-6 {
				optimal++
			}
		}
		assert.GreaterOrEqual(t, optimal, wantOptimal, "limit %v", limit)
	}
}

func chainTask(in *instance.Instance, incumbent ...instance.Sequence) Task {
	return Task{
		Incumbent: search.Assess(in, incumbent, in.AllRequests()), Requests: in.AllRequests(), Limits: in.Limits(),
		Random: rng.New(1, 0), Near: in.Neighbours(8),
	}
}

func poolOf(in *instance.Instance, routes ...instance.Sequence) *routepool.Pool {
	pool := routepool.New(in)
	for _, sequence := range routes {
		pool.Add(sequence, solutiontest.Cost(in, sequence))
	}
	return pool
}

// The pool has a route for the far pair, but none for what that leaves.
func TestPricingSuppliesTheRouteThatThePoolLacks(t *testing.T) {
	in := solutiontest.Compile(t, `{`+line+`, "vehicles": [{"id": "van", "depots": ["hub"], "capacity": 2}], "requests": [
		{"id": "a", "delivery": {"location": "a", "demand": 1}}, {"id": "b", "delivery": {"location": "b", "demand": 1}},
		{"id": "c", "delivery": {"location": "c", "demand": 1}}, {"id": "box", "delivery": {"location": "box", "demand": 1}}]}`)
	task := chainTask(in, sequence(0, 0, 1), sequence(0, 3, 2))
	for pricing, want := range map[bool]float64{false: task.Incumbent.Cost, true: 20 + 25 + math.Hypot(20, 5)} {
		outcome, err := New(poolOf(in, sequence(0, 1, 2)), nil, lns.Recombination{Chains: 10, Pricing: pricing}).Improve(t.Context(), task)
		require.NoError(t, err)
		assert.InDelta(t, want, outcome.Cost, 1e-9)
	}
}

// The box should pass from a to b. Neither exchange will do alone: one costs more, and the other overfills it.
func TestTheMIPFindsExchangesThatOnlyWorkTogether(t *testing.T) {
	in := solutiontest.Compile(t, `{`+line+`, "vehicles": [{"id": "van", "depots": ["hub"]}], "requests": [
		{"id": "a", "options": [{"delivery": {"location": "a"}}, {"delivery": {"location": "box"}}]},
		{"id": "b", "options": [{"delivery": {"location": "b"}}, {"delivery": {"location": "box"}}]}]}`)
	task, pool := chainTask(in, sequence(0, 1), sequence(0, 2)), poolOf(in, sequence(0, 0), sequence(0, 3))
	for _, solver := range append(backendtest.All(t), nil) {
		outcome, err := New(pool, solver, lns.Recombination{Chains: 10, Core: 100}).Improve(t.Context(), task)
		require.NoError(t, err)
		assert.InDelta(t, map[bool]float64{true: 42, false: 22}[solver == nil], outcome.Cost, 1e-9)
	}
}
