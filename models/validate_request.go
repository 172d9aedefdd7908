package models

import (
	"maps"
	"math"
	"slices"

	"example.com/routeweave/models/internal/fault"
)

func (v *validator) request(r *Request, inline bool) {
	if len(r.Options) == 0 {
		v.fail("options", "needs at least one option")
	}
	for i := range r.Options {
		if inline {
			v.option(&r.Options[i])
		} else {
			v.in("options", i, func() { v.option(&r.Options[i]) })
		}
	}
}

func (v *validator) option(o *Option) {
	if o.Level < 0 || o.Level > fault.MaxLevel {
		v.fail("level", "%d is not between 1 and %d", o.Level, fault.MaxLevel)
	}
	for i := range o.Pickups {
		v.in("pickups", i, func() { v.stop(&o.Pickups[i], Pickup) })
	}
	v.in("delivery", -1, func() { v.stop(&o.Delivery, Delivery) })
	if demand := o.Delivery.Demand; len(o.Pickups) > 0 && demand > 0 && math.Abs(demand-o.load()) > tolerance {
		v.fail("delivery.demand", "is %v, but a delivery after pickups unloads what they loaded, %v; leave it out", demand, o.load())
	}
	if o.Installation != nil {
		v.in("installation", -1, func() { v.stop(o.Installation, Installation) })
	}
}

func (v *validator) stop(s *Stop, kind Kind) {
	v.reference("location", "location", s.Location, v.locations)
	v.interval("window", s.Window)
	v.interval("lag", s.Lag)
	v.amount("service", s.Service)
	v.amount("demand", s.Demand)
	if s.Lag != nil && kind != Installation {
		v.fail("lag", "only an installation has a lag")
	}
	if s.Demand > 0 && kind == Installation {
		v.fail("demand", "an installation carries no load")
	}
	if len(s.ServiceBy) == 0 {
		return
	}
	v.in("service_by", -1, func() {
		for _, id := range slices.Sorted(maps.Keys(s.ServiceBy)) {
			v.reference(id, "vehicle", id, v.vehicles)
			v.amount(id, s.ServiceBy[id])
		}
	})
}

// load is what the option's delivery unloads.
func (o *Option) load() float64 {
	if len(o.Pickups) == 0 {
		return o.Delivery.Demand
	}
	total := 0.0
	for i := range o.Pickups {
		total += o.Pickups[i].Demand
	}
	return total
}
