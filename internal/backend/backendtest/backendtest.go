// Package backendtest gives tests the real MIP libraries.
package backendtest

import (
	"os"
	"testing"

	"example.com/routeweave/internal/backend"
	"example.com/routeweave/mip"
)

// All returns every supported library, HiGHS first, on the terms of One.
func All(t testing.TB) []mip.Solver {
	t.Helper()
	var solvers []mip.Solver
	for _, library := range backend.Libraries {
		solvers = append(solvers, One(t, library.Name))
	}
	return solvers
}

// One returns the named library. If that is missing it skips the test,
// or fails it when ROUTEWEAVE_REQUIRE_MIP is 1.
func One(t testing.TB, name string) mip.Solver {
	t.Helper()
	solver, err := backend.Open(name)
	if err != nil && os.Getenv("ROUTEWEAVE_REQUIRE_MIP") == "1" {
		t.Fatal(err)
	}
	if err != nil {
		t.Skip(err)
	}
	return solver
}
