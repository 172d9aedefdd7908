package recombine

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/mip"
)

// Three rows. The incumbent takes each alone, for 12. Every pair costs 5, so the LP takes half of
// each, for 7.5, and the best whole choice is the pair {0, 1} with row 2's 3, for 8.
func TestCoverFindsTheBestChoiceAndObeysCuts(t *testing.T) {
	for _, solver := range backendtest.All(t) {
		row := mip.Row{Lower: 1, Upper: math.Inf(1)}
		c := cover{base: mip.Model{Rows: []mip.Row{row, row, row}}, incumbent: 3}
		add := func(cost float64, rows ...int) {
			var entries []mip.Entry
			for _, row := range rows {
				entries = append(entries, mip.Entry{Index: row, Value: 1})
			}
			c.add(cost, entries)
		}
		add(5, 0)
		add(4, 1)
		add(3, 2)
		add(5, 0, 1)
		add(5, 0, 2)
		add(5, 1, 2)
		add(40, 0, 1, 2)
		value, priced, err := c.sift(t.Context(), solver)
		require.NoError(t, err)
		require.True(t, priced)
		assert.InDelta(t, 7.5, value, 1e-6)

		core := c.core(100, 12-value)
		assert.NotContains(t, core.candidates, 6, "its reduced cost exceeds the gap")
		choice, err := core.solve(t.Context(), solver, mip.Options{})
		require.NoError(t, err)
		assert.ElementsMatch(t, []int{2, 3}, choice.candidates, solver.Name())
		assert.True(t, choice.proved)

		core.forbid(choice.candidates)
		choice, err = core.solve(t.Context(), solver, mip.Options{})
		require.NoError(t, err)
		assert.ElementsMatch(t, []int{1, 4}, choice.candidates, solver.Name())
	}
}
