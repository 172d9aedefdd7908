package elite

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/rng"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/solution/solutiontest"
)

// street has a request at each of some house numbers, which may repeat.
func street(t *testing.T, houses ...int) *instance.Instance {
	locations, requests := []string{`{"id": "hub", "x": 0, "y": 0}`}, []string{}
	for i, house := range houses {
		if slices.Index(houses, house) == i {
			locations = append(locations, fmt.Sprintf(`{"id": "%d", "x": %[1]d, "y": 1}`, house))
		}
		requests = append(requests, fmt.Sprintf(`{"id": "%d", "delivery": {"location": "%d"}}`, i, house))
	}
	return solutiontest.Compile(t, `{"version": 1, "vehicles": [{"id": "van", "depots": ["hub"]}],
		"locations": [`+strings.Join(locations, ",")+`], "requests": [`+strings.Join(requests, ",")+`]}`)
}

func plan(cost float64, routes ...[]int32) search.Result {
	result := search.Result{Score: search.Score{Routes: len(routes), Cost: cost}}
	for _, nodes := range routes {
		result.Sequences = append(result.Sequences, instance.Sequence{Nodes: nodes})
	}
	return result
}

func TestAPlanThatOnlyLooksDifferentIsTurnedDown(t *testing.T) {
	p := New(street(t, 1, 2, 2, 3, 4))
	p.Open(5)
	require.True(t, p.Offer(plan(10, []int32{0, 1, 2, 3}, []int32{4})))
	assert.False(t, p.Offer(plan(10, []int32{4}, []int32{0, 1, 2, 3})), "the routes in another order")
	assert.False(t, p.Offer(plan(10, []int32{3, 2, 1, 0}, []int32{4})), "a route backwards")
	assert.False(t, p.Offer(plan(10, []int32{0, 2, 1, 3}, []int32{4})), "two parcels at one door")
	assert.True(t, p.Offer(plan(10, []int32{0, 1, 2}, []int32{3, 4})))
}

func TestSpacingKeepsADistantPlanUntilItFalls(t *testing.T) {
	best, distant := plan(10, []int32{0, 1, 2, 3, 4, 5, 6, 7}), plan(12, []int32{0, 2, 4, 6}, []int32{1, 3, 5, 7})
	nearby := plan(11, []int32{0, 1, 2, 3, 4, 5, 7, 6})
	p := New(street(t, 1, 2, 3, 4, 5, 6, 7, 8))
	p.Open(2)
	p.Offer(distant)
	p.Offer(best)
	p.Close()

	p.Narrow(1, 0.5)
	copied := p.Clone()
	assert.False(t, p.Offer(nearby))
	copied.Narrow(1, 0)
	assert.True(t, copied.Offer(nearby))
	assert.Equal(t, distant, p.At(1), "a copy changes apart")

	p.Narrow(1, 0)
	p.Merge(copied)
	assert.Equal(t, []search.Result{best, nearby}, []search.Result{p.At(0), p.At(1)})
}

// The parents differ in two places. Following the overlaps must find one of them whole, and leave the other alone.
func TestCrossoverStopsAtAnExactExchange(t *testing.T) {
	in := street(t, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	receiver := plan(0, []int32{0, 1}, []int32{2, 3}, []int32{4, 5}, []int32{6, 7}, []int32{8}).Sequences
	donor := plan(0, []int32{0, 2}, []int32{1, 3}, []int32{4, 6}, []int32{5, 7}, []int32{8}).Sequences
	left, right := slices.Concat(donor[:2], receiver[2:]), slices.Concat(receiver[:2], donor[2:])
	c, lefts := NewCrossover(in, rng.New(1, 0)), 0
	for i := range 20 {
		child, _ := c.Cross(receiver, donor, 4, i%2 == 0)
		slices.SortFunc(child, func(a, b instance.Sequence) int { return int(a.Nodes[0] - b.Nodes[0]) })
		assert.Contains(t, [][]instance.Sequence{left, right}, child)
		if child[0].Nodes[1] == 2 {
			lefts++
		}
	}
	assert.InDelta(t, 10, lefts, 8)

	child, _ := c.Cross(receiver, receiver, 4, true)
	assert.Nil(t, child)
}
