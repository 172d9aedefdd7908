package elite

import (
	"cmp"
	"math"
	"slices"

	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/rng"
)

// Crossover is selective route exchange (Nagata and Kobayashi 2010): some routes of a donor take the place of the
// receiver's routes that they most overlap. It serves one goroutine.
type Crossover struct {
	in     *instance.Instance
	random *rng.Rand

	receiver, donor []instance.Sequence
	// holder is, by task, the receiver's route that has it, or instance.None.
	holder []int
	// covered is, by route of the receiver, the part of its tasks that the donated routes have.
	covered []float64
}

// NewCrossover returns a crossover for the plans of an instance.
func NewCrossover(in *instance.Instance, random *rng.Rand) *Crossover {
	return &Crossover{in: in, random: random, holder: make([]int, 2*len(in.Requests))}
}

// task numbers a stop's request and its installation apart, since they are on different routes.
func (c *Crossover) task(node int32) int32 {
	n := &c.in.Nodes[node]
	if c.in.Options[n.Option].Installation == node {
		return 2*n.Request + 1
	}
	return 2 * n.Request
}

// Cross returns the routes of a child with at most so many of the donor's, or nil if the donor has nothing new.
// They may serve a request twice, in which case the earlier route is to keep it, and may leave some out.
// Seams is about how many such stops there are for each donated one.
func (c *Crossover) Cross(receiver, donor []instance.Sequence, routes int, sameCount bool) (child []instance.Sequence, seams float64) {
	c.receiver, c.covered = receiver, make([]float64, len(receiver))
	for task := range c.holder {
		c.holder[task] = instance.None
	}
	for r, sequence := range receiver {
		for _, node := range sequence.Nodes {
			c.holder[c.task(node)] = r
		}
	}
	c.donor = slices.DeleteFunc(append(c.donor[:0], donor...), c.receiverHas)
	if len(c.donor) == 0 {
		return nil, math.Inf(1)
	}
	var donated []instance.Sequence
	for next := c.random.Below(len(c.donor)); next != instance.None && len(donated) < routes; next = c.bestFit() {
		donated = append(donated, c.take(next))
	}
	kept := c.leastCovered(len(donated), sameCount)
	for r, part := range c.covered {
		seams += min(part, 1-part) * float64(len(receiver[r].Nodes))
	}
	seams = (seams + 1) / float64(instance.CountStops(donated))
	if c.random.Chance(0.5) {
		return append(kept, donated...), seams
	}
	return append(donated, kept...), seams
}

func (c *Crossover) receiverHas(sequence instance.Sequence) bool {
	r := c.holder[c.task(sequence.Nodes[0])]
	if r == instance.None {
		r = c.holder[c.task(sequence.Nodes[len(sequence.Nodes)-1])]
	}
	if r == instance.None || c.receiver[r].Class != sequence.Class || len(c.receiver[r].Nodes) != len(sequence.Nodes) {
		return false
	}
	nodes, forward, backward := c.receiver[r].Nodes, true, !c.in.Has.Times
	for i, node := range sequence.Nodes {
		forward, backward = forward && node == nodes[i], backward && node == nodes[len(nodes)-1-i]
	}
	return forward || backward
}

// take removes a route from those that the donor may still give.
func (c *Crossover) take(d int) instance.Sequence {
	sequence := c.donor[d]
	c.donor = slices.Delete(c.donor, d, d+1)
	for _, node := range sequence.Nodes {
		if r := c.holder[c.task(node)]; r != instance.None {
			c.covered[r] += 1 / float64(len(c.receiver[r].Nodes))
		}
	}
	return sequence
}

// bestFit is the donor's route that does most to complete the routes which are being replaced. With windows, routes
// that lie close on the map may share nothing, so this goes by overlap. It is None once the exchange is exact.
func (c *Crossover) bestFit() int {
	best, most := instance.None, 0.0
	for d, sequence := range c.donor {
		fit := 0.0
		for _, node := range sequence.Nodes {
			if r := c.holder[c.task(node)]; r != instance.None {
				fit += c.covered[r]
			}
		}
		if fit *= (1 + c.random.Unit()) / float64(len(sequence.Nodes)); fit > most {
			best, most = d, fit
		}
	}
	return best
}

// leastCovered lists the receiver's routes that stay: all but as many as were donated, or else those that are less than half covered.
func (c *Crossover) leastCovered(donated int, sameCount bool) (kept []instance.Sequence) {
	order := make([]int, len(c.receiver))
	for r := range order {
		order[r] = r
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.covered[b], c.covered[a]) })
	for rank, r := range order {
		if sameCount && (rank >= donated || c.covered[r] == 0) || !sameCount && c.covered[r] <= 0.5 {
			kept = append(kept, c.receiver[r])
		}
	}
	return kept
}
