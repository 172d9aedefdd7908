package routeweave_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave"
	"example.com/routeweave/models/formats"
)

func BenchmarkFile(b *testing.B) {
	input, err := formats.ReadProblem(b.Context(), os.Getenv("F"), formats.ReadOptions{})
	require.NoError(b, err)
	plan, err := routeweave.Solve(b.Context(), input.Problem, searchOnly(int64(b.N)))
	require.NoError(b, err)
	b.ReportMetric(plan.Cost, "cost")
}
