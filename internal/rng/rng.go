// Package rng is the search's source of chance.
package rng

import (
	"math"
	"math/rand/v2"
)

// Golden is 2⁶⁴ divided by the golden ratio. Multiplying by it spreads close numbers far apart.
const Golden = 0x9e3779b97f4a7c15

// Mix folds a value into a hash.
func Mix(hash, value uint64) uint64 {
	hash = (hash*0xd6e8feb86659fd93 + value + 1) * Golden
	return hash ^ hash>>32
}

// Rand is a seeded generator: SplitMix64 (Steele, Lea and Flood 2014). A search draws dozens of numbers in each
// iteration, and this one, unlike those of math/rand, is short enough to be inlined.
type Rand struct{ state uint64 }

// New returns the generator for a seed and a stream, such as a thread's number.
func New(seed int64, stream int) *Rand {
	return &Rand{rand.NewPCG(uint64(seed), uint64(stream)*Golden+1).Uint64()}
}

// Uint64 makes Rand a rand.Source.
func (r *Rand) Uint64() uint64 {
	r.state += Golden
	z := (r.state ^ r.state>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Below is uniform on 0 to n-1.
func (r *Rand) Below(n int) int { return int(r.Uint64() >> 32 * uint64(n) >> 32) }

// Unit is uniform on [0, 1).
func (r *Rand) Unit() float64 { return float64(int64(r.Uint64()>>11)) / (1 << 53) }

// Chance is true with probability p.
func (r *Rand) Chance(p float64) bool { return r.Unit() < p }

// Shuffle puts the items in a random order.
func (r *Rand) Shuffle(items []int32) {
	for i := len(items) - 1; i > 0; i-- {
		j := r.Below(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}

// Exponential has the exponential distribution with mean 1.
func (r *Rand) Exponential() float64 { return -math.Log(1 - r.Unit()) }
