package pool

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/mip"
)

func TestPoolKeepsTheCheapestOrderOfASet(t *testing.T) {
	p := New(10, 100)
	p.Add(Route{Key: 1, Stops: []int32{1, 2}, Cost: 9})
	p.Add(Route{Key: 1, Stops: []int32{2, 1}, Cost: 7})
	p.Add(Route{Key: 1, Stops: []int32{1, 2}, Cost: 8})
	require.Equal(t, 1, p.Len())
	assert.Equal(t, Route{Key: 1, Stops: []int32{2, 1}, Cost: 7}, p.At(0))
}

func TestPoolStaysBoundedAndKeepsWhatIsStillOffered(t *testing.T) {
	p := New(100, 1000)
	next, stops := int32(0), make([]int32, 2)
	offer := func() {
		for range 500 {
			next++
			stops[0], stops[1] = next, -next
			p.Add(Route{Key: uint64(next), Stops: stops})
			p.Add(Route{Key: 0, Stops: stops[:1], Cost: float64(next)})
		}
	}
	offer()
	assert.Zero(t, testing.AllocsPerRun(5, offer))
	assert.LessOrEqual(t, p.Len(), 100)
	assert.Equal(t, Route{Stops: []int32{1}, Cost: 1}, p.At(0))
	for i := 1; i < p.Len(); i++ {
		key := int32(p.At(i).Key)
		assert.Equal(t, []int32{key, -key}, p.At(i).Stops)
	}
}

// Three rows. The incumbent takes each alone, for 12. Every pair costs 5, so the LP takes half of
// each, for 7.5, and the best whole choice is the pair {0, 1} with row 2's 3, for 8.
func TestCoverFindsTheBestChoiceAndObeysCuts(t *testing.T) {
	for _, solver := range backendtest.All(t) {
		row := mip.Row{Lower: 1, Upper: math.Inf(1)}
		cover := Cover{Base: mip.Model{Rows: []mip.Row{row, row, row}}, Incumbent: 3}
		add := func(cost float64, rows ...int) {
			var entries []mip.Entry
			for _, row := range rows {
				entries = append(entries, mip.Entry{Index: row, Value: 1})
			}
			cover.Add(cost, entries)
		}
		add(5, 0)
		add(4, 1)
		add(3, 2)
		add(5, 0, 1)
		add(5, 0, 2)
		add(5, 1, 2)
		add(40, 0, 1, 2)
		value, priced, err := cover.Price(t.Context(), solver)
		require.NoError(t, err)
		require.True(t, priced)
		assert.InDelta(t, 7.5, value, 1e-6)

		core := cover.Core(100, 12-value)
		assert.NotContains(t, core.Candidates, 6, "its reduced cost exceeds the gap")
		choice, err := core.Solve(t.Context(), solver, 0)
		require.NoError(t, err)
		assert.ElementsMatch(t, []int{2, 3}, choice.Candidates, solver.Name())
		assert.True(t, choice.Proved)

		core.Forbid(choice.Candidates)
		choice, err = core.Solve(t.Context(), solver, 0)
		require.NoError(t, err)
		assert.ElementsMatch(t, []int{1, 4}, choice.Candidates, solver.Name())
	}
}
