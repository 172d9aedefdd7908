// Package searchtest gives other packages' tests a plan from the default method.
package searchtest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/driver"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/lns"
)

// Plan searches on one thread without a MIP library. It returns nil if the plan is not complete.
func Plan(t testing.TB, in *instance.Instance, iterations int64) []instance.Sequence {
	t.Helper()
	s, err := driver.New(in, lns.Default(), driver.Settings{Settings: search.Settings{Seed: 1, Threads: 1, Requests: in.AllRequests()}})
	require.NoError(t, err)
	require.NoError(t, s.Run(t.Context(), search.Budget{Iterations: iterations}))
	if s.Best().Unassigned > 0 {
		return nil
	}
	return s.Best().Sequences
}
