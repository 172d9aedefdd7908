package mip_test

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/mip"
)

// BenchmarkColumnGeneration times 100 rounds of adding 20 columns to an LP of 100 rows.
func BenchmarkColumnGeneration(b *testing.B) {
	model, _ := partitioning(rand.New(rand.NewPCG(1, 1)), 100, 2100)
	for _, solver := range backendtest.All(b) {
		b.Run(solver.Name(), func(b *testing.B) {
			for b.Loop() {
				lp := newLP(b, solver, &mip.Model{Rows: model.Rows, Columns: model.Columns[:100]})
				for from := 100; from < len(model.Columns); from += 20 {
					require.NoError(b, lp.AddColumns(model.Columns[from:from+20]))
					require.Equal(b, mip.Optimal, solveLP(b, lp).Status)
				}
				lp.Close()
			}
		})
	}
}

// BenchmarkOverrun reports the longest time by which a large solve outlasts its deadline.
func BenchmarkOverrun(b *testing.B) {
	model, start := partitioning(rand.New(rand.NewPCG(1, 1)), 400, 8000)
	for _, solver := range backendtest.All(b) {
		b.Run(solver.Name(), func(b *testing.B) {
			var worst time.Duration
			for b.Loop() {
				deadline := time.Now().Add(100 * time.Millisecond)
				ctx, cancel := context.WithDeadline(b.Context(), deadline)
				_, err := solver.Solve(ctx, model, mip.Options{Start: start})
				worst = max(worst, time.Since(deadline))
				cancel()
				require.NoError(b, err)
			}
			b.ReportMetric(worst.Seconds()*1000, "ms-late")
		})
	}
}
