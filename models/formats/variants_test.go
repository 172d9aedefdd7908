package formats

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/models"
)

const solomonFile = "testdata/solomon.txt"

func TestVRPTWMD(t *testing.T) {
	p := read(t, save(t, content(t, solomonFile, "260        280", "275        280")), ReadOptions{Variant: "vrptwmd", WorkerCost: new(0.0)})
	assert.Equal(t, 16.0, delivery(p, 0, 0).Service)
	assert.Equal(t, 15.0, delivery(p, 2, 0).Service) // not 18: it opens at 275 and is 10 from a depot that closes at 300
	assert.Equal(t, &models.Crew{Min: 1, Max: 3}, p.Vehicles[0].Crew)
	assert.Equal(t, new(0.0001), p.Vehicles[0].DistanceCost)
}

func TestBaeMoon(t *testing.T) {
	p := read(t, "testdata/cordeau.txt", ReadOptions{Variant: "bae-moon", MaxLag: new(0.0)})
	assert.Nil(t, p.Requests[0].Options[0].Installation)
	assert.Equal(t, &models.Stop{Location: "2", Service: 2, Skill: "install", Lag: between(0, 0)}, p.Requests[1].Options[0].Installation)
	assert.Equal(t, []string{"4", "5"}, p.Vehicles[1].Depots)
	assert.Equal(t, 100.0, p.Locations[4].OpeningCost)
}

func TestDIRPPoliciesShareOneInstance(t *testing.T) {
	dirp := func(policy string, seed int64) *models.Problem {
		return read(t, solomonFile, ReadOptions{Variant: "dirp", Policy: policy, VariantSeed: seed})
	}
	free, drivers, installers := dirp("free", 1), dirp("drivers", 1), dirp("installers", 1)
	assert.Equal(t, free, dirp("", 1))
	assert.NotEqual(t, free, dirp("", 2))
	installed := 0
	for i, request := range free.Requests {
		assert.Equal(t, request.Options[:1], drivers.Requests[i].Options)
		assert.Equal(t, request.Options[len(request.Options)-1:], installers.Requests[i].Options)
		installed += len(request.Options) - 1
	}
	assert.Equal(t, 2, installed)
}

func TestEveryDIRPOptionFitsARouteOfItsOwn(t *testing.T) {
	for seed := range int64(20) {
		p := read(t, solomonFile, ReadOptions{Variant: "dirp", VariantSeed: seed, InstallShare: new(1.0), Efficiency: []float64{0.3, 0.5}})
		for _, request := range p.Requests {
			alone := *p
			alone.Requests = []models.Request{request}
			// Its stops are the driver's delivery, the other delivery and the installation.
			for _, routes := range []string{"Route #1: 1\nTypes: 0", "Route #1: 2\nRoute #2: 3\nTypes: 1 4"} {
				assert.Empty(t, judge(t, &alone, routes).Violations)
			}
			work := request.Options[1].Installation.Service
			extra := delivery(&alone, 0, 0).ServiceBy["truck-1"] - delivery(&alone, 0, 1).Service
			assert.InDelta(t, 0.4, work/extra, 0.101)
		}
	}
}

func TestVRPMS(t *testing.T) {
	p := read(t, solomonFile, ReadOptions{Variant: "vrpms", InstallShare: new(0.3)})
	var lags []models.Interval
	for _, request := range p.Requests {
		if installation := request.Options[0].Installation; installation != nil {
			lags = append(lags, *installation.Lag)
		}
	}
	assert.Equal(t, []models.Interval{{To: 10}, {To: 10}}, lags)
}

func TestVRPTWDSTSavesTimeOnlyAtFamiliarCustomers(t *testing.T) {
	for _, territories := range []string{"random", "clustered"} {
		p := read(t, solomonFile, ReadOptions{Variant: "vrptwdst", Familiarity: new(0.5), Territories: territories})
		require.Len(t, p.Vehicles, 3) // a demand of 40 needs two drivers, and one truck is left
		for i := range p.Requests {
			require.Len(t, delivery(p, i, 0).ServiceBy, 1)
			for v := range p.Vehicles {
				distance, duration := p.Leg(&p.Vehicles[v], 0, i+1)
				if service, familiar := delivery(p, i, 0).ServiceBy[p.Vehicles[v].ID]; familiar {
					assert.Equal(t, 5.0, service)
					distance /= 2
				}
				assert.Equal(t, distance, duration)
			}
		}
	}
}

func TestVRPHRDL(t *testing.T) {
	p := read(t, "testdata/roaming.vrp", ReadOptions{Variant: "vrphrdl"})
	assert.Equal(t, []models.Option{
		{Delivery: models.Stop{Location: "2", Window: between(30, 50), Demand: 7}},
		{Delivery: models.Stop{Location: "3", Window: between(0, 100), Demand: 7}},
	}, p.Requests[0].Options)
	assert.Equal(t, []float64{0, 6, 3}, p.Matrices["default"].Duration[0])
}

func TestHomeOnlyAndNarrowWindows(t *testing.T) {
	p := read(t, "testdata/vrpdo.txt", ReadOptions{Variant: "home-only", NarrowWindows: 3})
	assert.Equal(t, []models.Option{{Delivery: models.Stop{Location: "1", Window: between(140, 180), Service: 5, Demand: 11}}}, p.Requests[0].Options)
	assert.Equal(t, models.Stop{Location: "home-1", Window: between(140, 180), Service: 5, Demand: 12}, delivery(p, 1, 0))
	assert.Empty(t, p.ServiceLevels)
}

func TestNarrowingLeavesOpenWindowsAlone(t *testing.T) {
	p := read(t, save(t, content(t, solomonFile, "120", "1e20")), ReadOptions{NarrowWindows: 2})
	assert.Equal(t, between(20, 1e20), delivery(p, 0, 0).Window)
}

func TestOptionsWithoutEffectAreRefused(t *testing.T) {
	for want, options := range map[string]ReadOptions{
		"--policy: needs --variant dirp":      {Policy: "drivers"},
		"needs a file in the format cordeau":  {Variant: "bae-moon"},
		"--enforce-capacity needs a file":     {EnforceCapacity: true},
		`--variant: "dirt" is not one of`:     {Variant: "dirt"},
		"--install-share: NaN is not between": {Variant: "dirp", InstallShare: new(math.NaN())},
		"--efficiency: needs a least":         {Variant: "dirp", Efficiency: []float64{0.5}},
		"--customers is 9":                    {Customers: 9},
	} {
		_, err := ReadProblem(t.Context(), solomonFile, options)
		assert.ErrorContains(t, err, want)
	}
}
