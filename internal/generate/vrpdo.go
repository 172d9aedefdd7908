package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/routeweave/models"
)

// maxCustomers bounds the size of a generated instance.
const maxCustomers = 20_000

// vrpdoClass is a row of Table 5 of Dumez et al. What the paper leaves open (demands,
// service and set-up times, the number of lockers, the mix of options) follows the
// authors' files.
type vrpdoClass struct {
	// shares[k] is the share of customers with k+1 options.
	shares     []float64
	capacity   float64
	lockerSize int // times 3 to 5 parcels; there are that many times fewer lockers
}

var vrpdoClasses = map[string]vrpdoClass{
	"U":   {[]float64{0.4, 0.2, 0.4}, 150, 1},
	"V":   {[]float64{0.5, 0.5}, 150, 1},
	"UBC": {[]float64{0.4, 0.2, 0.4}, 400, 5},
}

const (
	vrpdoSide, vrpdoDay        = 50, 720
	customersPerLocker         = 5
	homeSetup, homeService     = 6, 5
	lockerSetup, lockerService = 4, 2
)

func newRandom(seed int64) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// VRPDOOptions chooses among the instances of Dumez et al.
type VRPDOOptions struct {
	// Class is U, V or UBC.
	Class     string
	Customers int
	// Narrowing, from 1, divides the width of home windows about their centres: equation (2).
	Narrowing float64
}

// VRPDO makes an instance by section 5.2 of Dumez et al. The
// lockers can take every first choice, so that it is feasible unless narrowed.
func VRPDO(options VRPDOOptions, seed int64) (*models.Problem, error) {
	class, customers := strings.ToUpper(options.Class), options.Customers
	recipe, ok := vrpdoClasses[class]
	if !ok {
		return nil, fmt.Errorf("there is no class %q; choose U, V or UBC", class)
	}
	if customers < 1 || customers > maxCustomers {
		return nil, fmt.Errorf("the number of customers is %d; it must be from 1 to %d", customers, maxCustomers)
	}
	if !(options.Narrowing >= 1) {
		return nil, fmt.Errorf("windows are narrowed by %v; the factor must be 1 or more", options.Narrowing)
	}
	b := vrpdoBuilder{random: newRandom(seed), narrowing: options.Narrowing, problem: &models.Problem{
		Version:       models.FormatVersion,
		Name:          fmt.Sprintf("%s_%d_%d", class, customers, seed),
		Objective:     models.MinVehicles,
		ServiceLevels: []float64{0.8, 0.9},
		Locations:     []models.Location{{ID: "0", X: new(0.0), Y: new(0.0)}},
		Vehicles: []models.Vehicle{{
			ID: "truck", Depots: []string{"0"}, Capacity: new(recipe.capacity), Shift: &models.Interval{To: vrpdoDay},
		}},
	}}
	if options.Narrowing > 1 {
		b.problem.Name += fmt.Sprintf("_w%g", options.Narrowing)
	}
	for range max(1, customers/(customersPerLocker*recipe.lockerSize)) {
		b.addLocker(recipe.lockerSize)
	}
	for _, options := range b.optionCounts(recipe.shares, customers) {
		b.addCustomer(options)
	}
	return b.problem, nil
}

type vrpdoBuilder struct {
	random    *rand.Rand
	problem   *models.Problem
	lockers   []*locker
	narrowing float64
}

type locker struct {
	id     string
	window models.Interval
	free   int // slots that no first choice has taken
}

func (b *vrpdoBuilder) optionCounts(shares []float64, customers int) []int {
	var counts []int
	cumulative := 0.0
	for k, share := range shares {
		cumulative += share
		for len(counts) < int(math.Round(cumulative*float64(customers))) {
			counts = append(counts, k+1)
		}
	}
	b.random.Shuffle(len(counts), func(i, j int) { counts[i], counts[j] = counts[j], counts[i] })
	return counts
}

func (b *vrpdoBuilder) between(low, high int) float64 {
	return float64(low + b.random.IntN(high-low+1))
}

func (b *vrpdoBuilder) window(firstOpening, lastOpening int, width float64) models.Interval {
	opening := b.between(firstOpening, lastOpening)
	return models.Interval{From: opening, To: opening + width}
}

func (b *vrpdoBuilder) addLocation(setup float64, capacity *int) string {
	id := strconv.Itoa(len(b.problem.Locations))
	b.problem.Locations = append(b.problem.Locations, models.Location{
		ID: id, X: new(b.between(0, vrpdoSide)), Y: new(b.between(0, vrpdoSide)), Setup: setup, Capacity: capacity,
	})
	return id
}

func (b *vrpdoBuilder) addLocker(size int) {
	slots := size * int(b.between(3, 5))
	window := models.Interval{To: vrpdoDay}
	if b.random.IntN(2) == 0 {
		window = b.window(0, 240, 480)
	}
	b.lockers = append(b.lockers, &locker{b.addLocation(lockerSetup, &slots), window, slots})
}

// homeWindows are the first opening, last opening and width of the five kinds of window.
var homeWindows = [][3]int{{0, 0, 360}, {360, 360, 360}, {0, 240, 120}, {360, 600, 120}, {0, 480, 240}}

func (b *vrpdoBuilder) addCustomer(options int) {
	request := models.Request{ID: strconv.Itoa(len(b.problem.Requests))}
	demand := b.between(10, 20)
	for level := 1; level <= options; level++ {
		stop, ok := b.lockerStop(request)
		if !ok {
			kind := homeWindows[b.random.IntN(len(homeWindows))]
			window := b.window(kind[0], kind[1], float64(kind[2]))
			trim := float64(kind[2]) * (1 - 1/b.narrowing) / 2
			window.From, window.To = window.From+trim, window.To-trim
			stop = models.Stop{Location: b.addLocation(homeSetup, nil), Window: &window, Service: homeService}
		}
		stop.Demand = demand
		request.Options = append(request.Options, models.Option{Level: level, Delivery: stop})
	}
	b.problem.Requests = append(b.problem.Requests, request)
}

// lockerStop makes half of all options lockers, unless none suits.
func (b *vrpdoBuilder) lockerStop(request models.Request) (models.Stop, bool) {
	if b.random.IntN(2) == 0 {
		return models.Stop{}, false
	}
	first := len(request.Options) == 0
	suitable := slices.DeleteFunc(slices.Clone(b.lockers), func(l *locker) bool {
		return first && l.free == 0 ||
			slices.ContainsFunc(request.Options, func(o models.Option) bool { return o.Delivery.Location == l.id })
	})
	if len(suitable) == 0 {
		return models.Stop{}, false
	}
	l := suitable[b.random.IntN(len(suitable))]
	if first {
		l.free--
	}
	return models.Stop{Location: l.id, Window: new(l.window), Service: lockerService}, true
}
