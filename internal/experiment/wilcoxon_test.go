package experiment

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// Darwin's differences in the height of maize plants, with the statistic and exact p of
// the SciPy and stdlib manuals. The rank sums are 96 and 24.
func TestWilcoxonOnDarwinsMaize(t *testing.T) {
	got := wilcoxon([]float64{6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75})
	require.Equal(t, signedRank{negative: 2, positive: 13, w: 24, p: 0.041259765625}, got)
}

// Example 3.1 of Hollander and Wolfe, as R's regression tests quote it: p = 0.0391.
func TestWilcoxonOnHollanderAndWolfe(t *testing.T) {
	before := []float64{1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30}
	after := []float64{0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29}
	for i := range after {
		after[i] -= before[i]
	}
	got := wilcoxon(after)
	require.Equal(t, 5.0, got.w)
	require.InDelta(t, 0.0391, got.p, 5e-5)
}

func TestWilcoxonWithoutDifferences(t *testing.T) {
	require.Equal(t, signedRank{zero: 2, p: 1}, wilcoxon([]float64{0, 1e-13}))
}

func TestWilcoxonMatchesEverySignPattern(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var all, ranks []float64
		drawn := rapid.SliceOfN(rapid.IntRange(-4, 4), 0, 10).Draw(t, "differences")
		observed := 0.0 // the sum of signed ranks
		for _, d := range drawn {
			if all = append(all, float64(d)); d == 0 {
				continue
			}
			rank := 0.5
			for _, e := range drawn {
				if e != 0 && e*e < d*d {
					rank++
				} else if e*e == d*d {
					rank += 0.5
				}
			}
			ranks, observed = append(ranks, rank), observed+math.Copysign(rank, float64(d))
		}
		extreme := 0.0
		for signs := range 1 << len(ranks) {
			sum := 0.0
			for i, rank := range ranks {
				sum += rank * float64(signs>>i&1*2-1)
			}
			if math.Abs(sum) >= math.Abs(observed) {
				extreme++
			}
		}
		require.InDelta(t, extreme/float64(int(1)<<len(ranks)), wilcoxon(all).p, 1e-12)
	})
}

func TestNormalTailTakesOverSmoothly(t *testing.T) {
	sizes := make([]float64, exactPairs)
	for i := range sizes {
		sizes[i] = float64(1 + i/3)
	}
	ranks := doubledRanks(sizes)
	for _, limit := range []int{16_000, 17_000, 19_000} {
		require.InEpsilon(t, exactTail(ranks, limit), normalTail(ranks, limit), 0.02)
	}
}
