package routeweave_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave"
	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/models"
)

// twoParcels needs two vans, which drive 2×10 and 2×20.
func twoParcels(t *testing.T) *models.Problem {
	problem, err := models.ParseProblem([]byte(`{"version": 1, "objective": "vehicles",
		"locations": [{"id": "hub", "x": 0, "y": 0}, {"id": "a", "x": 10, "y": 0}, {"id": "b", "x": 20, "y": 0}],
		"vehicles": [{"id": "van", "depots": ["hub"], "capacity": 3}],
		"requests": [{"id": "1", "delivery": {"location": "a", "demand": 2}}, {"id": "2", "delivery": {"location": "b", "demand": 2}}]}`))
	require.NoError(t, err)
	return problem
}

func TestCompactBoundProves(t *testing.T) {
	for _, solver := range backendtest.All(t) {
		for _, start := range []string{"none", "heuristic"} {
			problem := twoParcels(t)
			options := routeweave.BoundOptions{Method: "compact", MIP: solver.Name(), Start: start}
			result, err := routeweave.Bound(t.Context(), problem, options)
			require.NoError(t, err)
			require.Equal(t, routeweave.BoundOptimal, result.Status)
			assert.InDelta(t, 60, *result.LowerBound, 1e-5)
			assert.Equal(t, 2, *result.VehiclesLowerBound)
			assert.Empty(t, models.Check(problem, result.Plan).Violations)

			problem.Vehicles[0].Count = new(1)
			result, err = routeweave.Bound(t.Context(), problem, options)
			require.NoError(t, err)
			assert.Equal(t, routeweave.BoundInfeasible, result.Status)
		}
	}
}

func TestCompactBoundWritesWithoutALibrary(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("ROUTEWEAVE_LPSOLVE", filepath.Join(folder, "gone.so"))
	for _, c := range []struct{ mip, file, holds string }{
		{"none", "a.MPS", "ENDATA"}, {"none", "a.lp", "Subject To"}, {"lpsolve", "b.lp", "min:"},
	} {
		path := filepath.Join(folder, c.file)
		result, err := routeweave.Bound(t.Context(), twoParcels(t), routeweave.BoundOptions{Method: "compact", MIP: c.mip, Write: path})
		require.NoError(t, err)
		assert.Equal(t, routeweave.BoundUnknown, result.Status)
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Contains(t, string(text), c.holds)
	}
	for _, file := range []string{"", filepath.Join(folder, "a.txt"), filepath.Join(folder, "gone", "a.mps")} {
		_, err := routeweave.Bound(t.Context(), twoParcels(t), routeweave.BoundOptions{Method: "compact", MIP: "none", Write: file})
		assert.ErrorIs(t, err, routeweave.ErrInput, file)
	}
}

func TestCompactBoundAfterTheContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := routeweave.Bound(ctx, twoParcels(t), routeweave.BoundOptions{Method: "compact", MIP: backendtest.One(t, "auto").Name()})
	require.NoError(t, err)
	assert.Equal(t, routeweave.BoundUnknown, result.Status)
	assert.Nil(t, result.LowerBound)
}
