package experiment

import (
	"cmp"
	"math"
	"slices"
)

const (
	// exactPairs is the most pairs whose distribution is enumerated; the work is cubic.
	exactPairs = 200
	// tieWidth absorbs the rounding of sums that differ only in their order.
	tieWidth = 1e-9
)

// signedRank is the result of Wilcoxon's signed-rank test.
type signedRank struct {
	negative, zero, positive int
	// w is the smaller of the rank sums of the two signs.
	w float64
	// p is two-sided.
	p float64
}

// wilcoxon tests whether paired differences are symmetric about zero. Zeros are
// dropped and ties share their mean rank. Up to exactPairs, p is exact given those
// ranks; beyond, it is the normal approximation with the variance of those ranks.
func wilcoxon(differences []float64) signedRank {
	kept := slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return math.Abs(d) <= tieWidth })
	slices.SortFunc(kept, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	test := signedRank{zero: len(differences) - len(kept)}

	ranks := doubledRanks(kept)
	var below, above int
	for i, d := range kept {
		if d < 0 {
			test.negative++
			below += ranks[i]
		} else {
			test.positive++
			above += ranks[i]
		}
	}
	smaller := min(below, above)
	test.w = float64(smaller) / 2
	if len(kept) <= exactPairs {
		test.p = min(1, 2*exactTail(ranks, smaller))
	} else {
		test.p = min(1, 2*normalTail(ranks, smaller))
	}
	return test
}

// doubledRanks ranks values sorted by size. Doubling keeps shared ranks whole.
func doubledRanks(sorted []float64) []int {
	ranks := make([]int, len(sorted))
	for first := 0; first < len(sorted); {
		end := first + 1
		for end < len(sorted) && math.Abs(sorted[end])-math.Abs(sorted[first]) <= tieWidth {
			end++
		}
		for i := first; i < end; i++ {
			ranks[i] = first + 1 + end
		}
		first = end
	}
	return ranks
}

// exactTail is the chance that a random subset of ranks sums to at most limit.
func exactTail(ranks []int, limit int) float64 {
	chance := make([]float64, limit+1)
	chance[0] = 1
	for _, rank := range ranks {
		for sum := limit; sum >= 0; sum-- {
			chance[sum] /= 2
			if sum >= rank {
				chance[sum] += chance[sum-rank] / 2
			}
		}
	}
	total := 0.0
	for _, c := range chance {
		total += c
	}
	return total
}

// normalTail approximates exactTail, with a continuity correction of half a rank.
func normalTail(ranks []int, limit int) float64 {
	var mean, variance float64
	for _, rank := range ranks {
		mean += float64(rank) / 2
		variance += float64(rank) * float64(rank) / 4
	}
	return math.Erfc((mean-float64(limit)-1)/math.Sqrt(2*variance)) / 2
}
