package formats

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/routeweave/models"
)

// variant turns a valid base problem into a paper's problem.
type variant struct {
	bases []string // the formats that it starts from; nil for any
	build func(r *reading) error
}

var variants = map[string]variant{
	"vrptwmd":   {solomonFormats, buildVRPTWMD},
	"bae-moon":  {[]string{"cordeau"}, buildBaeMoon},
	"dirp":      {solomonFormats, buildDIRP},
	"vrpms":     {solomonFormats, buildVRPMS},
	"vrptwdst":  {solomonFormats, buildVRPTWDST},
	"vrphrdl":   {[]string{"vrprdl"}, buildVRPHRDL},
	"home-only": {nil, buildHomeOnly},
}

// The skills that keep the two fleets to their own work.
const (
	deliverSkill = "deliver"
	installSkill = "install"
)

// random returns one of the variant's independent streams, so that a parameter that changes
// how much is drawn from one leaves the others as they were.
func (r *reading) random(stream uint64) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(r.options.VariantSeed), stream))
}

// slack returns when a vehicle sent straight to customer i of a Solomon problem can start,
// and how long it may then stay.
func slack(p *models.Problem, i int) (start, stay float64) {
	shift := p.Vehicles[0].Shift
	away, _ := p.Leg(&p.Vehicles[0], 0, i+1)
	start = max(p.Requests[i].Options[0].Delivery.Window.From, shift.From+away)
	return start, max(0, shift.To-start-away)
}

// buildVRPTWMD applies equations 1 and 6 of Álvarez and Munari.
func buildVRPTWMD(r *reading) error {
	o, p := &r.options, r.Problem
	p.Rounding, p.Objective = models.RoundNone, ""
	for i := range p.Requests {
		_, stay := slack(p, i)
		stop := &p.Requests[i].Options[0].Delivery
		stop.Service = min(2*stop.Demand, stay)
	}
	v := &p.Vehicles[0]
	v.FixedCost, v.DistanceCost = valueOr(o.VehicleCost, 1), new(valueOr(o.DistanceCost, 0.0001))
	v.Crew = &models.Crew{Min: 1, Max: cmp.Or(o.MaxCrew, 3), Cost: valueOr(o.WorkerCost, 0.1)}
	r.note("vrptwmd: service of twice the demand, crews of up to %d, %v a vehicle, %v a worker, %v a unit of distance", v.Crew.Max, v.FixedCost, v.Crew.Cost, *v.DistanceCost)
	return nil
}

// buildBaeMoon applies the settings of Bae and Moon's Table 10. The paper gives only how many
// customers need installation; here they are the even-numbered ones but the last.
func buildBaeMoon(r *reading) error {
	p, lag := r.Problem, valueOr(r.options.MaxLag, 100)
	var depots []string
	for i := len(p.Requests); i < len(p.Locations); i++ {
		p.Locations[i].OpeningCost = 100
		depots = append(depots, p.Locations[i].ID)
	}
	for i := range p.Requests {
		option := &p.Requests[i].Options[0]
		option.Delivery.Skill = deliverSkill
		if i%2 == 1 && i < len(p.Requests)-1 {
			option.Installation = &models.Stop{Location: option.Delivery.Location, Service: option.Delivery.Service, Skill: installSkill, Lag: &models.Interval{To: lag}}
		}
	}
	fleet := func(id, skill string, capacity *float64) models.Vehicle {
		return models.Vehicle{ID: id, Depots: depots, Capacity: capacity, Shift: &models.Interval{To: 700}, FixedCost: 10, TimeCost: 1, Skills: []string{skill}}
	}
	p.Vehicles = []models.Vehicle{fleet(truck, deliverSkill, p.Vehicles[0].Capacity), fleet("installer", installSkill, nil)}
	r.Conventions = slices.DeleteFunc(r.Conventions, func(phrase string) bool { return phrase == perDepot })
	r.note("bae-moon: even-numbered customers installed within %v, 100 a depot, 10 a vehicle, 1 a unit of time", lag)
	return nil
}

// hundredths rounds down, so that a time chosen to fit still does.
func hundredths(x float64) float64 { return math.Floor(100*x) / 100 }
