package models

import (
	"cmp"
	"math"
)

// earthRadius is the mean radius in kilometres.
const earthRadius = 6371.0088

// Leg returns the distance and the driving time of a vehicle between two locations, given by
// their positions in Locations. Both are +Inf on a forbidden leg. The problem must be valid.
func (p *Problem) Leg(vehicle *Vehicle, from, to int) (distance, duration float64) {
	if from == to {
		return 0, 0
	}
	if len(p.Matrices) == 0 {
		distance = p.Rounding.apply(crowFlies(&p.Locations[from], &p.Locations[to]))
		return distance, distance / cmp.Or(vehicle.Speed, 1)
	}
	matrices := p.Matrices[cmp.Or(vehicle.Profile, DefaultProfile)]
	distance = matrices.Distance[from][to]
	duration = distance
	if matrices.Duration != nil {
		duration = matrices.Duration[from][to]
	}
	if math.IsInf(distance, 1) || math.IsInf(duration, 1) {
		return math.Inf(1), math.Inf(1)
	}
	return distance, duration / cmp.Or(vehicle.Speed, 1)
}

func crowFlies(a, b *Location) float64 {
	if a.Lat == nil {
		dx, dy := *a.X-*b.X, *a.Y-*b.Y
		// The conversions forbid a fused multiply-add, which would round differently on some processors.
		return math.Sqrt(float64(dx*dx) + float64(dy*dy))
	}
	const radians = math.Pi / 180
	latA, latB := *a.Lat*radians, *b.Lat*radians
	north, east := math.Sin((latB-latA)/2), math.Sin((*b.Lon-*a.Lon)*radians/2)
	h := north*north + math.Cos(latA)*math.Cos(latB)*(east*east)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}

func (r Rounding) apply(distance float64) float64 {
	switch r {
	case RoundNearest:
		return math.Floor(distance + 0.5)
	case RoundDIMACS:
		return math.Floor(10*distance) / 10
	default:
		return distance
	}
}

func (v *Vehicle) crewRange() (least, most int) {
	if v.Crew == nil {
		return 1, 1
	}
	least = cmp.Or(v.Crew.Min, 1)
	return least, cmp.Or(v.Crew.Max, least)
}

// orAlways reads a missing interval as all time from 0.
func orAlways(i *Interval) Interval {
	if i == nil {
		return Interval{0, math.Inf(1)}
	}
	return *i
}
