// Package elite keeps several good plans that differ from each other, and crosses them.
package elite

import (
	"math"
	"slices"

	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/rng"
	"example.com/routeweave/internal/search"
)

// Population holds the best plans that keep a distance from each other. As that distance is lowered, it narrows from
// many basins to the best one, at the pace that the caller's budget allows.
type Population struct {
	in      *instance.Instance
	members []*member // the best first
	// size is the most members. Within spacing of a better plan, a plan is the first to go.
	size    int
	spacing float64
	// firstSize and firstSpread are the size, and the mean distance between two members, after the founding.
	firstSize, firstSpread float64
}

// member never changes, so populations may share it.
type member struct {
	search.Result
	// ways is, by stop, where its route comes from and goes on to. Both are instance.None if the stop is not visited.
	ways []way
}

// way holds places rather than stops, since the order of the stops at one place makes no other plan.
type way struct{ from, to int32 }

// New returns an empty population.
func New(in *instance.Instance) *Population { return &Population{in: in, size: 1} }

// Open begins a founding, in which the best plans stay, up to a size. They need only differ.
func (p *Population) Open(size int) { p.size, p.spacing, p.firstSize = size, 0, float64(size) }

// Close ends the founding.
func (p *Population) Close() {
	sum, pairs := 0.0, 0.0
	for rank, m := range p.members {
		for _, better := range p.members[:rank] {
			sum, pairs = sum+p.distance(m, better), pairs+1
		}
	}
	p.firstSpread = sum / max(pairs, 1)
}

// Narrow sets the size and the spacing, as parts of the founders' number and mean distance.
func (p *Population) Narrow(size, spacing float64) {
	p.size, p.spacing = max(int(math.Round(size*p.firstSize)), 2), spacing*p.firstSpread
}

// Clone returns a population that can change apart from this one.
func (p *Population) Clone() *Population {
	clone := *p
	clone.members = slices.Clone(p.members)
	return &clone
}

// Len is the number of members.
func (p *Population) Len() int { return len(p.members) }

// At is the plan of a rank, 0 being the best. The caller must not change it.
func (p *Population) At(rank int) search.Result { return p.members[rank].Result }

// Offer adds a plan, which may push out another or be pushed out at once. It says whether the plan stays.
func (p *Population) Offer(result search.Result) bool {
	nodes := p.in.Nodes
	m := &member{result, slices.Repeat([]way{{instance.None, instance.None}}, p.in.Stops)}
	for _, sequence := range result.Sequences {
		depot := nodes[p.in.Classes[sequence.Class].Node].Place
		from, here := depot, depot
		for _, node := range sequence.Nodes {
			if nodes[node].Place != here {
				from, here = here, nodes[node].Place
			}
			m.ways[node].from = from
		}
		to, here := depot, depot
		for _, node := range slices.Backward(sequence.Nodes) {
			if nodes[node].Place != here {
				to, here = here, nodes[node].Place
			}
			m.ways[node].to = to
		}
	}
	return p.add(m)
}

// Merge offers the members of another population.
func (p *Population) Merge(other *Population) {
	for _, m := range other.members {
		if !slices.Contains(p.members, m) {
			p.add(m)
		}
	}
}

func (p *Population) add(m *member) bool {
	rank := 0
	for ; rank < len(p.members) && !m.Beats(p.members[rank].Score, p.in); rank++ {
		if p.distance(m, p.members[rank]) == 0 {
			return false
		}
	}
	p.members = slices.Insert(p.members, rank, m)
	for len(p.members) > p.size {
		out := p.leastUseful()
		p.members = slices.Delete(p.members, out, out+1)
	}
	return slices.Contains(p.members, m)
}

// leastUseful is the member that is closest to a better one, if any is within the spacing, and otherwise the worst.
func (p *Population) leastUseful() int {
	out, closest := len(p.members)-1, math.Inf(1)
	spaced := make([]*member, 0, len(p.members))
	for rank, m := range p.members {
		distance := math.Inf(1)
		for _, better := range spaced {
			distance = min(distance, p.distance(m, better))
		}
		if distance > p.spacing {
			spaced = append(spaced, m)
		} else if distance <= closest {
			out, closest = rank, distance
		}
	}
	return out
}

// distance counts the legs of one plan that the other lacks, from both ends (Prins 2009). Without times or pickups,
// their direction does not count.
func (p *Population) distance(a, b *member) float64 {
	broken, reversible := 0, !p.in.Has.Times && !p.in.Has.Pickups
	for node, own := range a.ways {
		other := b.ways[node]
		if own == other || own.to == instance.None {
			continue
		}
		if reversible && (own.from == other.to || own.to == other.from) {
			other.from, other.to = other.to, other.from
		}
		if own.from != other.from {
			broken++
		}
		if own.to != other.to {
			broken++
		}
	}
	return float64(broken)
}

// Draw picks a rank by a tournament of two, so that better plans are drawn more often.
func (p *Population) Draw(random *rng.Rand) int {
	return min(random.Below(p.Len()), random.Below(p.Len()))
}
