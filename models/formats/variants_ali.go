package formats

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/routeweave/models"
)

// The variants of Ali, Côté and Coelho. Their instances are not public, so these follow the
// paper's recipe, with the project's own choices where it gives none.

// The random streams.
const (
	choiceStream = iota + 1
	timeStream
	driverStream
	installerStream
)

// installed picks the customers with an installation. A larger share keeps those of a smaller one.
func (r *reading) installed(share float64) []bool {
	n := len(r.Problem.Requests)
	chosen := make([]bool, n)
	for _, i := range r.random(choiceStream).Perm(n)[:int(math.Ceil(share*float64(n)-1e-9))] {
		chosen[i] = true
	}
	return chosen
}

// team is a fleet split into vehicle types that differ in their efficiency at installing.
type team struct {
	vehicles   []models.Vehicle
	efficiency []float64
}

func newTeam(model models.Vehicle, types int, least, most float64, random *rand.Rand) team {
	var t team
	for k := range types {
		vehicle := model
		vehicle.ID, vehicle.Count = fmt.Sprintf("%s-%d", model.ID, k+1), new((*model.Count+types-1-k)/types)
		t.vehicles, t.efficiency = append(t.vehicles, vehicle), append(t.efficiency, least+(most-least)*random.Float64())
	}
	return t
}

// times returns each type's time for a fixed part and for work that its efficiency stretches.
func (t team) times(fixed, work float64) map[string]float64 {
	times := make(map[string]float64, len(t.vehicles))
	for k, vehicle := range t.vehicles {
		times[vehicle.ID] = hundredths(fixed + work/t.efficiency[k])
	}
	return times
}

func buildDIRP(r *reading) error {
	o, p := &r.options, r.Problem
	p.Rounding, p.Objective = models.RoundNone, ""
	share, factor, policy, efficiency := valueOr(o.InstallShare, 0.5), valueOr(o.CostFactor, 2), cmp.Or(o.Policy, "free"), o.Efficiency
	if len(efficiency) == 0 {
		efficiency = []float64{0.6, 0.8}
	}
	driver, installer := twoFleets(p.Vehicles[0])
	driver.DistanceCost, installer.Speed = &factor, 2
	types := max(1, min(cmp.Or(o.Drivers, 5), *driver.Count))
	drivers := newTeam(driver, types, efficiency[0], efficiency[1], r.random(driverStream))
	installers := newTeam(installer, types, 0.85, 1, r.random(installerStream))
	random := r.random(timeStream)
	for i, installed := range r.installed(share) {
		service, work := drawTimes(random)
		start, stay := slack(p, i)
		delivery := p.Requests[i].Options[0].Delivery
		delivery.Skill, delivery.Service = deliverSkill, min(service, hundredths(stay))
		if !installed {
			p.Requests[i].Options[0].Delivery = delivery
			continue
		}
		// Shorten what would not fit even on a route of its own, for the paper's slowest driver.
		window := delivery.Window
		delivery.Service = min(service, hundredths(stay/2), hundredths(max(0, window.To-start)))
		work = min(work, hundredths((stay-delivery.Service)*min(efficiency[0], 0.3)))
		delivery.Window = &models.Interval{From: window.From, To: max(window.From, window.To-delivery.Service)}
		byDriver := models.Option{Delivery: delivery}
		byDriver.Delivery.ServiceBy = drivers.times(delivery.Service, work)
		byInstaller := models.Option{Delivery: delivery, Installation: &models.Stop{
			Location: delivery.Location, Window: window, Service: work, ServiceBy: installers.times(0, work),
			Skill: installSkill, Lag: &models.Interval{From: delivery.Service, To: math.Inf(1)},
		}}
		p.Requests[i].Options = map[string][]models.Option{"free": {byDriver, byInstaller}, "drivers": {byDriver}, "installers": {byInstaller}}[policy]
	}
	if p.Vehicles = drivers.vehicles; policy != "drivers" {
		p.Vehicles = append(p.Vehicles, installers.vehicles...)
	}
	r.note("dirp, seed %d: share %v installed, drivers' efficiency %v, cost factor %v, policy %s", o.VariantSeed, share, efficiency, factor, policy)
	return nil
}

// drawTimes draws a delivery of 5 to 15, and one to three products that take 10 to 30 each to install.
func drawTimes(random *rand.Rand) (service, work float64) {
	service = float64(5 + random.IntN(11))
	for range 1 + random.IntN(3) {
		work += float64(10 + random.IntN(21))
	}
	return service, work
}

func twoFleets(base models.Vehicle) (driver, installer models.Vehicle) {
	driver, installer = base, base
	driver.Skills = []string{deliverSkill}
	installer.ID, installer.Skills, installer.Capacity = "installer", []string{installSkill}, nil
	return driver, installer
}

func buildVRPMS(r *reading) error {
	o, p := &r.options, r.Problem
	p.Rounding, p.Objective = models.RoundNone, ""
	share, lag := valueOr(o.InstallShare, 0.25), valueOr(o.MaxLag, 10)
	driver, installer := twoFleets(p.Vehicles[0])
	p.Vehicles = []models.Vehicle{driver, installer}
	for i, installed := range r.installed(share) {
		option := &p.Requests[i].Options[0]
		option.Delivery.Skill = deliverSkill
		if installed {
			option.Installation = &models.Stop{
				Location: option.Delivery.Location, Window: new(*option.Delivery.Window), Service: option.Delivery.Service,
				Skill: installSkill, Lag: &models.Interval{To: lag},
			}
		}
	}
	r.note("vrpms, seed %d: share %v installed within %v of the delivery's start", o.VariantSeed, share, lag)
	return nil
}

// maxDriverCells bounds the memory of the drivers' own matrices, at 8 bytes a cell.
const maxDriverCells = 50_000_000

func buildVRPTWDST(r *reading) error {
	o, p := &r.options, r.Problem
	p.Rounding, p.Objective = models.RoundNone, ""
	base, saving := p.Vehicles[0], valueOr(o.Familiarity, 0.3)
	demand := 0.0
	for _, request := range p.Requests {
		demand += request.Options[0].Delivery.Demand
	}
	cells := len(p.Locations) * len(p.Locations)
	needed := min(math.Ceil(demand/max(*base.Capacity, 1)), float64(maxDriverCells/5/cells))
	drivers := max(1, min(cmp.Or(o.Drivers, int(needed)), *base.Count, len(p.Requests)))
	if (drivers+1)*cells > maxDriverCells {
		return fmt.Errorf("matrices for %d drivers and %d locations would exceed %d MB", drivers, len(p.Locations), maxDriverCells*8/1_000_000)
	}
	if err := r.tabulate(func(distance float64) float64 { return distance }); err != nil {
		return err
	}
	distance, order := p.Matrices[models.DefaultProfile].Distance, r.territoryOrder()
	p.Vehicles = nil
	for k := range drivers {
		driver := base
		driver.ID, driver.Count = fmt.Sprintf("driver-%d", k+1), new(1)
		driver.Profile = driver.ID
		duration := square(slices.Concat(distance...), len(distance))
		for _, i := range order[k*len(order)/drivers : (k+1)*len(order)/drivers] {
			stop := &p.Requests[i].Options[0].Delivery
			stop.ServiceBy = map[string]float64{driver.ID: stop.Service * (1 - saving)}
			for _, row := range duration {
				row[i+1] *= 1 - saving
			}
		}
		p.Vehicles, p.Matrices[driver.ID] = append(p.Vehicles, driver), models.Matrices{Distance: distance, Duration: duration}
	}
	if rest := *base.Count - drivers; rest > 0 {
		base.Count = &rest
		p.Vehicles = append(p.Vehicles, base)
	}
	r.note("vrptwdst, seed %d: %d drivers with %s territories, familiarity %v", o.VariantSeed, drivers, cmp.Or(o.Territories, "random"), saving)
	return nil
}

// territoryOrder orders the customers so that equal stretches of them are the territories:
// shuffled, or by their angle around the depot from a random start.
func (r *reading) territoryOrder() []int {
	p, random := r.Problem, r.random(choiceStream)
	order := random.Perm(len(p.Requests))
	if r.options.Territories == "clustered" {
		depot, turn := p.Locations[0], 2*math.Pi*random.Float64()
		angle := func(i int) float64 {
			at := p.Locations[i+1]
			return math.Mod(math.Atan2(*at.Y-*depot.Y, *at.X-*depot.X)+math.Pi+turn, 2*math.Pi)
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(angle(a), angle(b)) })
	}
	return order
}
