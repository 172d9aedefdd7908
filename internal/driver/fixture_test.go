package driver

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/diagnosis"
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/plans"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/stats"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/lns"
	"example.com/routeweave/models"
)

func compile(t testing.TB, problem *models.Problem) *instance.Instance {
	in, err := instance.CompileChecked(t.Context(), problem)
	require.NoError(t, err)
	return in
}

// randomProblem has vehicles enough for any number of requests.
func randomProblem(seed uint64, requests int, features testkit.Features) *models.Problem {
	problem := testkit.RandomProblem(rand.New(rand.NewPCG(seed, 4)), requests, features)
	problem.CrewLimit = nil
	for v := range problem.Vehicles {
		problem.Vehicles[v].Count = nil
	}
	return problem
}

// scattered has parcels of 1 at random places around a depot, and one type of van.
func scattered(seed uint64, requests int, van models.Vehicle, stop func(*rand.Rand) models.Stop) *models.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	van.ID, van.Depots = "van", []string{"hub"}
	problem := &models.Problem{Locations: []models.Location{{ID: "hub", X: new(50.0), Y: new(50.0)}}, Vehicles: []models.Vehicle{van}}
	for i := range requests {
		id, delivery := fmt.Sprint(i), models.Stop{}
		if stop != nil {
			delivery = stop(random)
		}
		delivery.Location, delivery.Demand = id, 1
		problem.Locations = append(problem.Locations, models.Location{ID: id, X: new(100 * random.Float64()), Y: new(100 * random.Float64())})
		problem.Requests = append(problem.Requests, models.Request{ID: id, Options: []models.Option{{Delivery: delivery}}})
	}
	return problem
}

// windowed gives a stop ten units of service and a window of sixty.
func windowed(random *rand.Rand) models.Stop {
	opens := 60 + 200*random.Float64()
	return models.Stop{Service: 10, Window: &models.Interval{From: opens, To: opens + 60}}
}

func configure(t testing.TB, name, config string) *lns.Method {
	m, err := Configure(Choice{Name: name, Config: config})
	require.NoError(t, err)
	return m
}

// trial is a run of a method, on one thread unless it says otherwise.
type trial struct {
	name, config string
	iterations   int64
	Settings
}

func (tr trial) prepare(t testing.TB, in *instance.Instance) *Driver {
	tr.Threads, tr.Requests = max(tr.Threads, 1), diagnosis.New(in).Possible()
	d, err := New(in, configure(t, tr.name, tr.config), tr.Settings)
	require.NoError(t, err)
	return d
}

// run also passes the best plan through the checker.
func (tr trial) run(t testing.TB, in *instance.Instance) *Driver {
	d := tr.prepare(t, in)
	require.NoError(t, d.Run(t.Context(), search.Budget{Iterations: tr.iterations}))
	_, err := plans.Checked(in, d.Best().Sequences)
	require.NoError(t, err)
	return d
}

func (d *Driver) tally(name string) stats.Tally {
	for _, tally := range d.Tallies() {
		if tally.Name == name {
			return tally
		}
	}
	return stats.Tally{}
}

// vansAndLorries has lorries that cost more for each parcel than vans do. Yet the next parcel always fits
// more cheaply into a larger vehicle than into one more van.
func vansAndLorries(seed uint64, requests int) *models.Problem {
	problem := scattered(seed, requests, models.Vehicle{Capacity: new(5.0), FixedCost: 300, DistanceCost: new(0.1)}, nil)
	for size := 6.0; size <= 15; size += 3 {
		problem.Vehicles = append(problem.Vehicles, models.Vehicle{
			ID: fmt.Sprint("lorry", size), Depots: []string{"hub"}, Capacity: new(size), FixedCost: 300 + 75*(size-5), DistanceCost: new(0.1),
		})
	}
	return problem
}
