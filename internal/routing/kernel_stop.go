package routing

// scanStop offers the places of a single stop in a route, each tested in constant time.
// The caller has dealt with capacity unless the problem has pickups.
func (f *Finder) scanStop(r *Route, node int32, base float64) {
	n, class, visits := &f.in.Nodes[node], r.Class, r.Visits
	service := class.Service(node)
	first, end := 0, len(visits)-1
	if f.in.Has.Times {
		// Both times rise along a route, so the places that the window allows form one stretch.
		for done := n.Open + service - Tolerance; first < end && visits[first+1].Latest < done; {
			first++
		}
	}
	if n.Loaded > 0 {
		// The parcel rides from the depot, past every earlier peak of the load.
		for i, load := range r.loads {
			if load+n.Loaded > class.Capacity+Tolerance {
				end = min(i, end)
				break
			}
		}
	}
	if first >= end {
		return
	}
	visits = visits[first : end+1]
	into, outOf := class.Legs.rows(n.Place, visits, f.row)
	for i := 0; ; i++ {
		i = nextCheaper(visits, i, into, outOf, n.Close+Tolerance, f.allowance(class, base))
		if i == None {
			return
		}
		previous, next := &visits[i], &visits[i+1]
		cost := base + (into[previous.Place]+outOf[next.Place]-previous.Leg)*class.DistanceCost
		var start, latest float64
		if f.in.Has.Times {
			driveIn := class.Drive(&f.in.Nodes[previous.Node], n)
			start = later(previous.Depart+driveIn, n.Open)
			if start > n.Close+Tolerance {
				continue
			}
			onward := service + class.Drive(n, &f.in.Nodes[next.Node])
			if start+onward > next.Latest+Tolerance {
				continue
			}
			latest = sooner(next.Latest-onward, n.Close)
			if class.paced {
				delay, fits := r.delay(first+i, driveIn, onward, start, latest)
				if cost += delay * class.TimeCost; !fits {
					continue
				}
			}
		}
		if cost < f.bound && !f.blinks() {
			f.slots = append(f.slots[:0], slot{node, int32(first + i + 1)})
			f.offer(class, f.slots, cost, start, latest)
		}
	}
}

// allowance is the most distance that an insertion may add and still beat the bound.
func (f *Finder) allowance(class *Class, base float64) float64 {
	if class.DistanceCost == 0 || f.in.Has.Detours && class.TimeCost > 0 {
		return Forever // time saved may pay for any distance
	}
	return (f.bound - base) / class.DistanceCost
}

// nextCheaper is the search's innermost loop. It returns the first visit from i on after which a stop
// adds less than the allowance to the distance, or None once the stop's window has closed.
func nextCheaper(visits []Visit, i int, into, outOf []float64, closes, allowance float64) int {
	for ; i+1 < len(visits); i++ {
		previous := &visits[i]
		if previous.Depart > closes {
			break
		}
		if into[previous.Place]+outOf[visits[i+1].Place]-previous.Leg < allowance {
			return i
		}
	}
	return None
}

// delay says how much later a paced route returns with a stop after visit i, and whether it then keeps its
// duration limit. The stop is reached in driveIn, starts between start and latest, and takes onward to the next.
func (r *Route) delay(i int, driveIn, onward, start, latest float64) (delay float64, fits bool) {
	before, after := &r.slack[i], &r.slack[i+1]
	head := before.head + r.Visits[i].Service + driveIn
	tail := r.slack[len(r.slack)-1].head - after.head
	back := later(start+onward+tail, after.floor)
	departure := sooner(latest-head, before.ceil)
	return back - r.Return(), later(head+onward+tail, back-departure) <= r.Class.MaxDuration+Tolerance
}
