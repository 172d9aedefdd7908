package instance

import (
	"cmp"
	"math"
	"slices"
)

// Neighbours lists, for each place with stops, the stops nearest to it, its own first.
type Neighbours [][]int32

// nearest keeps the k closest places offered, in order.
type nearest struct {
	k      int
	places []int32
	gaps   []float64
}

func (n *nearest) worst() float64 {
	if len(n.gaps) < n.k {
		return math.Inf(1)
	}
	return n.gaps[n.k-1]
}

func (n *nearest) offer(place int32, gap float64) {
	if gap >= n.worst() {
		return
	}
	if len(n.gaps) < n.k {
		n.places, n.gaps = append(n.places, 0), append(n.gaps, 0)
	}
	i := len(n.gaps) - 1
	for ; i > 0 && n.gaps[i-1] > gap; i-- {
		n.places[i], n.gaps[i] = n.places[i-1], n.gaps[i-1]
	}
	n.places[i], n.gaps[i] = place, gap
}

// stopsPerPlace caps a list at so many stops for each place asked for, since one locker may have thousands.
const stopsPerPlace = 3

// Neighbours finds the stops at the k places nearest to each, by the first vehicle's legs.
func (in *Instance) Neighbours(k int) Neighbours {
	stopsAt := make([][]int32, len(in.Locations))
	var places []int32
	for node := range int32(in.Stops) {
		place := in.Nodes[node].Place
		if stopsAt[place] == nil {
			places = append(places, place)
		}
		stopsAt[place] = append(stopsAt[place], node)
	}
	lists := make(Neighbours, len(in.Locations))
	if len(in.Classes) == 0 {
		return lists
	}
	near := nearest{k: k}
	gather := in.Classes[0].Legs.gatherer(places)
	for i, place := range places {
		near.places, near.gaps = near.places[:0], near.gaps[:0]
		near.offer(place, -1)
		gather(i, &near)
		list := make([]int32, 0, len(near.places))
		for _, other := range near.places {
			list = append(list, stopsAt[other][:min(len(stopsAt[other]), stopsPerPlace*k-len(list))]...)
		}
		lists[place] = list
	}
	return lists
}

// gatherer returns a function that offers the other places near places[i]. With coordinates it sorts
// the places along an axis, so that a sweep outwards can stop early.
func (l *Legs) gatherer(places []int32) func(i int, near *nearest) {
	if l.points == nil {
		return func(i int, near *nearest) {
			into, outOf := l.Distances(places[i])
			for j, other := range places {
				if j != i {
					near.offer(other, min(into[other], outOf[other], Forever))
				}
			}
		}
	}
	order := make([]int, len(places))
	for i, place := range places {
		order[i] = int(place)
	}
	axis := widestAxis(order, l.points)
	slices.SortFunc(places, func(a, b int32) int { return cmp.Or(cmp.Compare(axis(l.points[a]), axis(l.points[b])), int(a-b)) })
	along, points := make([]float64, len(places)), make([]point, len(places))
	for i, place := range places {
		along[i], points[i] = axis(l.points[place]), l.points[place]
	}
	return func(i int, near *nearest) {
		for step, open := 1, true; open; step++ {
			open = false
			for _, j := range [2]int{i - step, i + step} {
				if j >= 0 && j < len(places) && (along[j]-along[i])*(along[j]-along[i]) < near.worst() {
					near.offer(places[j], points[i].squaredTo(points[j]))
					open = true
				}
			}
		}
	}
}

// InTime orders each list by distance plus a weight on the time between the stop's window and those at the place
// (after Vidal, Crainic, Gendreau and Prins 2013). Stops that are close but hours apart can seldom trade places.
func (in *Instance) InTime(near Neighbours, weight float64) Neighbours {
	if !in.Has.Times || len(in.Classes) == 0 {
		return near
	}
	type neighbour struct {
		node int32
		gap  float64
	}
	var ranked []neighbour
	class, lists := &in.Classes[0], make(Neighbours, len(near))
	for place, list := range near {
		opens, closes := Forever, 0.0
		for _, node := range list {
			if n := &in.Nodes[node]; int(n.Place) == place {
				opens, closes = min(opens, n.Open), max(closes, n.Close)
			}
		}
		ranked = ranked[:0]
		for _, node := range list {
			n := &in.Nodes[node]
			drive := min(class.Legs.Duration(int32(place), n.Place), class.Legs.Duration(n.Place, int32(place))) * class.Pace
			ranked = append(ranked, neighbour{node, drive + weight*max(n.Open-closes, opens-n.Close, 0)})
		}
		slices.SortStableFunc(ranked, func(a, b neighbour) int { return cmp.Compare(a.gap, b.gap) })
		lists[place] = make([]int32, len(ranked))
		for i, neighbour := range ranked {
			lists[place][i] = neighbour.node
		}
	}
	return lists
}
