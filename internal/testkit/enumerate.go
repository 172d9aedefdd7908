package testkit

import (
	"math"
	"slices"

	"example.com/routeweave/models"
)

// Enumerate returns the optimum of a valid problem under its objective by trying every
// choice of options and every way to split their stops into routes. It suits about
// five requests or a dozen stops, and panics above 64 stops.
func Enumerate(problem *models.Problem) (cost float64, vehicles int, feasible bool) {
	w := newWorld(problem)
	s := search{world: w, routes: w.allRoutes(), floors: map[uint64]float64{0: 0}, cost: inf, vehicles: math.MaxInt}
	s.choose(nil, 0)
	if s.cost == inf {
		return 0, 0, false
	}
	return s.cost, s.vehicles, true
}

type search struct {
	*world
	routes   map[uint64][]route
	floors   map[uint64]float64
	cost     float64
	vehicles int
}

// choose picks an option for each remaining request.
func (s *search) choose(chosen []models.Option, tasks uint64) {
	r := len(chosen)
	if r == len(s.Requests) {
		if s.allowed(chosen) {
			s.split(nil, tasks)
		}
		return
	}
	for o, option := range s.Requests[r].Options {
		s.choose(append(chosen, option), tasks|s.options[r][o])
	}
}

// allowed checks lockers and service levels.
func (s *search) allowed(chosen []models.Option) bool {
	parcels := make([]int, len(s.Locations))
	for _, option := range chosen {
		place := s.place(option.Delivery.Location)
		if parcels[place]++; parcels[place] > orElse(s.Locations[place].Capacity, math.MaxInt) {
			return false
		}
	}
	for p, share := range s.ServiceLevels {
		served := 0.0
		for _, option := range chosen {
			if option.Level <= p+1 {
				served++
			}
		}
		if served < math.Ceil(share*float64(len(chosen))-1e-9) {
			return false
		}
	}
	return true
}

// split gives the lowest task left a route, in every way that could beat the best plan.
func (s *search) split(plan []route, left uint64) {
	cost := s.timedCost(plan) + s.sharedCost(plan)
	if !s.improves(len(plan)+int(min(left, 1)), cost+s.floor(left)) {
		return
	}
	if left == 0 {
		s.cost, s.vehicles = cost, len(plan)
		return
	}
	for part := left; part != 0; part = (part - 1) & left {
		if part&left&-left == 0 {
			continue
		}
		rest := left &^ part
		for _, r := range s.routes[part] {
			if s.improves(len(plan)+1+int(min(rest, 1)), cost+r.alone+s.floor(rest)) {
				s.split(append(plan, r), rest)
			}
		}
	}
}

func (s *search) improves(vehicles int, cost float64) bool {
	if s.Objective == models.MinVehicles && vehicles != s.vehicles {
		return vehicles < s.vehicles && cost < inf
	}
	return cost < s.cost
}

// floor is the least cost of serving the tasks with routes that do not affect each other.
func (s *search) floor(tasks uint64) float64 {
	least, known := s.floors[tasks]
	if known {
		return least
	}
	least = inf
	for part := tasks; part != 0; part = (part - 1) & tasks {
		if group := s.routes[part]; part&tasks&-tasks != 0 && len(group) > 0 {
			rest := s.floor(tasks &^ part)
			for _, r := range group {
				least = min(least, r.alone+rest)
			}
		}
	}
	s.floors[tasks] = least
	return least
}

// sharedCost is the cost of opening the depots, or +Inf if vehicles or workers run out.
func (s *search) sharedCost(plan []route) (cost float64) {
	used, workers := make([]int, len(s.Vehicles)), 0
	for i, r := range plan {
		used[r.team.index]++
		workers += r.team.crew
		if used[r.team.index] > orElse(r.team.Count, math.MaxInt) || workers > orElse(s.CrewLimit, math.MaxInt) {
			return inf
		}
		if !slices.ContainsFunc(plan[:i], func(other route) bool { return other.team.depot == r.team.depot }) {
			cost += s.Locations[r.team.depot].OpeningCost
		}
	}
	return cost
}
