package routeweave_test

import (
	"context"
	"fmt"
	"log"

	"example.com/routeweave"
	"example.com/routeweave/models"
)

// Two parcels go out. Ann lives far away but would also accept the locker, and half of
// the customers must get their first choice.
func ExampleSolve() {
	problem := &models.Problem{
		ServiceLevels: []float64{0.5},
		Locations: []models.Location{
			{ID: "hub", X: new(0.0), Y: new(0.0)},
			{ID: "ann", X: new(40.0), Y: new(0.0)},
			{ID: "bob", X: new(3.0), Y: new(4.0)},
			{ID: "locker", X: new(3.0), Y: new(0.0), Capacity: new(5)},
		},
		Vehicles: []models.Vehicle{{ID: "van", Depots: []string{"hub"}, Capacity: new(10.0)}},
		Requests: []models.Request{
			{ID: "ann", Options: []models.Option{
				{Delivery: models.Stop{Location: "ann", Demand: 1}},
				{Level: 2, Delivery: models.Stop{Location: "locker", Demand: 1, Window: &models.Interval{From: 0, To: 5}}},
			}},
			{ID: "bob", Options: []models.Option{{Delivery: models.Stop{Location: "bob", Demand: 1}}}},
		},
	}
	plan, err := routeweave.Solve(context.Background(), problem, routeweave.Options{Iterations: 1000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost", plan.Cost)
	for _, stop := range plan.Routes[0].Stops {
		fmt.Println(stop.Request, "at", stop.Location, "at time", stop.Start)
	}
	// Output:
	// cost 12
	// ann at locker at time 3
	// bob at bob at time 7
}
