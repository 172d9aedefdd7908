// Command consumer is built in a module of its own, to show that the library can be imported.
package main

import (
	"context"
	"fmt"
	"log"

	"example.com/routeweave"
	"example.com/routeweave/models"
)

func main() {
	problem := &models.Problem{
		Locations: []models.Location{
			{ID: "depot", X: new(0.0), Y: new(0.0)},
			{ID: "east", X: new(4.0), Y: new(0.0)},
			{ID: "north", X: new(0.0), Y: new(3.0)},
			{ID: "corner", X: new(4.0), Y: new(3.0)},
		},
		Vehicles: []models.Vehicle{{ID: "van", Depots: []string{"depot"}}},
	}
	for _, location := range problem.Locations[1:] {
		option := models.Option{Delivery: models.Stop{Location: location.ID}}
		problem.Requests = append(problem.Requests, models.Request{ID: location.ID, Options: []models.Option{option}})
	}
	plan, err := routeweave.Solve(context.Background(), problem, routeweave.Options{Iterations: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d route, cost %g\n", plan.Vehicles, plan.Cost)
}
