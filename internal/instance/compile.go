package instance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"example.com/routeweave/models"
)

// maxClasses bounds vehicle types × depots × crew sizes, since the search keeps an empty route for each.
const maxClasses = 200_000

// compiler holds the look-up tables that are needed only while compiling.
type compiler struct {
	*Instance
	place map[string]int32
	stops []*models.Stop // by node
}

// CompileChecked is Compile for a problem straight from a user, which may be nil or not valid.
func CompileChecked(ctx context.Context, problem *models.Problem) (*Instance, error) {
	if problem == nil {
		return nil, errors.New("no problem")
	}
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	return Compile(ctx, problem)
}

// Compile turns a problem that has passed Validate into an Instance.
func Compile(ctx context.Context, problem *models.Problem) (*Instance, error) {
	c := compiler{Instance: &Instance{
		Problem:      problem,
		CrewLimit:    valueOr(problem.CrewLimit, Unlimited),
		FewestRoutes: problem.Objective == models.MinVehicles,
		Locations:    placeOrder(problem),
	}}
	c.place = make(map[string]int32, len(c.Locations))
	for place, location := range c.Locations {
		c.place[problem.Locations[location].ID] = int32(place)
	}
	c.addRequests()
	c.addResources()
	if err := c.addFleet(ctx); err != nil {
		return nil, err
	}
	c.addServers()
	c.addUpgrades()
	c.LoneCosts = sync.OnceValue(c.loneCosts)
	c.setTolerances()
	return c.Instance, nil
}

func (c *compiler) addServers() {
	c.servers = make([]uint64, c.Stops)
	for v, vehicle := range c.Vehicles {
		for node := range c.servers {
			if len(vehicle.Classes) > 0 && vehicle.Classes[0].Serves(int32(node)) {
				c.servers[node] |= 1 << (v % 64)
			}
		}
	}
}

func valueOr[T any](value *T, absent T) T {
	if value == nil {
		return absent
	}
	return *value
}

func span(interval *models.Interval) (from, to float64) {
	if interval == nil {
		return 0, Forever
	}
	return interval.From, min(interval.To, Forever)
}

func (c *compiler) location(place int32) *models.Location {
	return &c.Problem.Locations[c.Locations[place]]
}

func (c *compiler) addRequests() {
	c.Requests = make([]Request, len(c.Problem.Requests))
	for r, request := range c.Problem.Requests {
		for index := range request.Options {
			c.Requests[r].Options = append(c.Requests[r].Options, int32(len(c.Options)))
			c.Options = append(c.Options, c.compileOption(int32(r), index, &request.Options[index]))
		}
		c.Has.Options = c.Has.Options || len(request.Options) > 1
	}
	c.Stops = len(c.Nodes)
}

func (c *compiler) compileOption(request int32, index int, source *models.Option) Option {
	option := Option{Request: request, Index: index, Level: max(source.Level, 1), Installation: None}
	for p := range source.Pickups {
		node := c.addStop(request, &source.Pickups[p])
		c.Nodes[node].Change = source.Pickups[p].Demand
		option.Demand += source.Pickups[p].Demand
		option.Pickups = append(option.Pickups, node)
		c.Has.Pickups = true
	}
	option.Delivery = c.addStop(request, &source.Delivery)
	if len(source.Pickups) == 0 {
		option.Demand = source.Delivery.Demand
		c.Nodes[option.Delivery].Loaded = option.Demand
	}
	c.Nodes[option.Delivery].Change = -option.Demand
	if source.Installation != nil {
		option.Installation = c.addStop(request, source.Installation)
		delivery, installation := &c.Nodes[option.Delivery], &c.Nodes[option.Installation]
		delivery.Partner, installation.Partner = option.Installation, option.Delivery
		delivery.MinLag, delivery.MaxLag = span(source.Installation.Lag)
		installation.MinLag, installation.MaxLag = -delivery.MaxLag, -delivery.MinLag
		c.Has.Sync, c.Has.Times = true, true
	}
	return option
}

func (c *compiler) addStop(request int32, stop *models.Stop) int32 {
	node := Node{Place: c.place[stop.Location], Request: request, Option: int32(len(c.Options)), Partner: None}
	node.Open, node.Close = span(stop.Window)
	node.Setup = c.location(node.Place).Setup
	c.Has.Times = c.Has.Times || node.Close < Forever
	c.Nodes, c.stops = append(c.Nodes, node), append(c.stops, stop)
	return int32(len(c.Nodes) - 1)
}

// addResources makes a resource of each locker and quota that could run out.
func (c *compiler) addResources() {
	users := make([][]int32, len(c.Locations))
	for o := range c.Options {
		place := c.Nodes[c.Options[o].Delivery].Place
		users[place] = append(users[place], int32(o))
	}
	for place, options := range users {
		c.addResource(Resource{Limit: valueOr(c.location(int32(place)).Capacity, Unlimited)}, options)
	}
	n := len(c.Requests)
	for p, share := range c.Problem.ServiceLevels {
		var worse []int32
		for o := range c.Options {
			if c.Options[o].Level > p+1 {
				worse = append(worse, int32(o))
			}
		}
		const rounding = 1e-9 // or 7% of 100 requests would round up to 8
		c.addResource(Resource{Limit: n - int(math.Ceil(share*float64(n)-rounding)), Level: p + 1}, worse)
	}
}

func (c *compiler) addResource(resource Resource, users []int32) {
	if len(users) <= resource.Limit {
		return
	}
	for _, o := range users {
		c.Options[o].Resources = append(c.Options[o].Resources, int32(len(c.Resources)))
	}
	c.Resources = append(c.Resources, resource)
}

func (c *compiler) addFleet(ctx context.Context) error {
	depots := c.addDepots()
	legs, err := c.compileLegs(ctx)
	if err != nil {
		return err
	}
	work := c.workTables()
	for v := range c.Problem.Vehicles {
		vehicle := &c.Problem.Vehicles[v]
		class := newClass(v, vehicle, legs[c.profile(vehicle)], work[v])
		c.Has.Times = c.Has.Times || class.DurationConstrained || class.End < Forever || class.Legs.forbids
		crew := valueOr(vehicle.Crew, models.Crew{})
		minCrew := max(crew.Min, 1)
		maxCrew := max(min(crew.Max, c.CrewLimit), minCrew)
		c.Has.Crews = c.Has.Crews || maxCrew > minCrew
		if float64(len(c.Classes))+float64(len(vehicle.Depots))*float64(maxCrew-minCrew+1) > maxClasses {
			return fmt.Errorf("vehicles[%d]: more than %d combinations of vehicle, depot and crew size", v, maxClasses)
		}
		for _, id := range vehicle.Depots {
			class.Depot = depots[id]
			class.Node = c.Depots[class.Depot].Node
			for size := minCrew; size <= maxCrew; size++ {
				class.Index, class.Crew, class.share = len(c.Classes), size, 1/float64(size)
				class.Fixed = vehicle.FixedCost + crew.Cost*float64(size)
				c.Classes = append(c.Classes, class)
			}
		}
		c.Vehicles = append(c.Vehicles, Vehicle{Count: valueOr(vehicle.Count, Unlimited)})
	}
	c.linkClasses()
	return nil
}

func newClass(index int, vehicle *models.Vehicle, legs *Legs, work []float64) Class {
	class := Class{
		Vehicle: index, Legs: legs, work: work,
		Capacity:     valueOr(vehicle.Capacity, math.Inf(1)),
		MaxDuration:  min(valueOr(vehicle.MaxDuration, Forever), Forever),
		DistanceCost: valueOr(vehicle.DistanceCost, 1),
		TimeCost:     vehicle.TimeCost,
		Pace:         1 / cmp.Or(vehicle.Speed, 1),
	}
	class.Start, class.End = span(vehicle.Shift)
	class.DurationConstrained = class.TimeCost > 0 || class.MaxDuration < class.End-class.Start
	return class
}

func (c *compiler) linkClasses() {
	for i := range c.Classes {
		class := &c.Classes[i]
		c.Vehicles[class.Vehicle].Classes = append(c.Vehicles[class.Vehicle].Classes, class)
		if i == 0 {
			continue
		}
		if previous := &c.Classes[i-1]; previous.Vehicle == class.Vehicle && previous.Depot == class.Depot && previous.Crew < class.Crew {
			previous.Larger, class.Smaller = class, previous
		}
	}
}

func (c *compiler) addDepots() map[string]int {
	depots := map[string]int{}
	for _, vehicle := range c.Problem.Vehicles {
		for _, id := range vehicle.Depots {
			if _, known := depots[id]; known {
				continue
			}
			depots[id] = len(c.Depots)
			depot := Depot{Node: int32(len(c.Nodes)), Opening: c.location(c.place[id]).OpeningCost}
			c.Depots = append(c.Depots, depot)
			c.Nodes = append(c.Nodes, Node{Place: c.place[id], Request: None, Option: None, Partner: None, Close: Forever})
			c.Has.Openings = c.Has.Openings || depot.Opening > 0
		}
	}
	return depots
}

// workTables gives each vehicle type its service times. Types that work alike share a table.
func (c *compiler) workTables() [][]float64 {
	named := map[string]bool{}
	for _, stop := range c.stops {
		for id := range stop.ServiceBy {
			named[id] = true
		}
	}
	shared := map[string][]float64{}
	tables := make([][]float64, len(c.Problem.Vehicles))
	for v := range c.Problem.Vehicles {
		vehicle := &c.Problem.Vehicles[v]
		if named[vehicle.ID] {
			tables[v] = c.workTable(vehicle)
			continue
		}
		skills := strings.Join(vehicle.Skills, "\x00")
		if shared[skills] == nil {
			shared[skills] = c.workTable(vehicle)
		}
		tables[v] = shared[skills]
	}
	return tables
}

func (c *compiler) workTable(vehicle *models.Vehicle) []float64 {
	work := make([]float64, len(c.Nodes))
	for node, stop := range c.stops {
		work[node] = stop.Service
		if own, found := stop.ServiceBy[vehicle.ID]; found {
			work[node] = own
		}
		if stop.Skill != "" && !slices.Contains(vehicle.Skills, stop.Skill) {
			work[node] = math.Inf(1)
		}
	}
	return work
}

// profile names a vehicle's legs. Without matrices all vehicles share the default.
func (c *compiler) profile(vehicle *models.Vehicle) string {
	if len(c.Problem.Matrices) == 0 {
		return models.DefaultProfile
	}
	return cmp.Or(vehicle.Profile, models.DefaultProfile)
}

func (c *compiler) compileLegs(ctx context.Context) (map[string]*Legs, error) {
	if len(c.Problem.Matrices) == 0 {
		legs := legsFromCoordinates(c.Problem, c.Locations)
		c.Has.Metric = legs.rounding == 0
		return map[string]*Legs{models.DefaultProfile: legs}, nil
	}
	profiles := map[string]*Legs{}
	c.Has.Metric = true
	for v := range c.Problem.Vehicles {
		name := c.profile(&c.Problem.Vehicles[v])
		if profiles[name] != nil {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		legs := legsFromMatrices(c.Problem.Matrices[name])
		detours, complete := legs.findDetours()
		c.Has.NonMetric = c.Has.NonMetric || detours
		c.Has.Metric = c.Has.Metric && complete && !detours
		profiles[name] = legs
	}
	return profiles, nil
}
