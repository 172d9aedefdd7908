package backend_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend"
	"example.com/routeweave/internal/backend/backendtest"
)

func TestOpenByName(t *testing.T) {
	solver, err := backend.Open("none")
	assert.Nil(t, solver)
	assert.NoError(t, err)
	_, err = backend.Open("cplex")
	assert.ErrorContains(t, err, `"cplex"`)
	assert.NotErrorIs(t, err, backend.ErrNotFound)
}

func TestAutoFallsBackAndThenGivesTheCure(t *testing.T) {
	lpsolve := backendtest.One(t, "lpsolve")
	t.Setenv("ROUTEWEAVE_HIGHS", backend.Path(lpsolve)) // a library, but the wrong one
	_, err := backend.Open("highs")
	assert.ErrorContains(t, err, "lacks the function")
	solver, err := backend.Open("auto")
	require.NoError(t, err)
	assert.Equal(t, "lpsolve", solver.Name())

	t.Setenv("ROUTEWEAVE_LPSOLVE", filepath.Join(t.TempDir(), "gone.so"))
	solver, err = backend.Open("auto")
	assert.Nil(t, solver)
	require.ErrorIs(t, err, backend.ErrNotFound)
	assert.ErrorContains(t, err, "routeweave setup")
	assert.NotContains(t, err.Error(), "\n")
}
