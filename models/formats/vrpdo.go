package formats

import (
	"fmt"
	"math"

	"example.com/routeweave/models"
	"example.com/routeweave/models/internal/fault"
)

// readVRPDO reads the delivery-option layout, by the conventions of Dumez et al. or of Tilk et al.
func readVRPDO(r *reading, data []byte) error {
	rows, err := r.numberRows(data)
	if err != nil {
		return err
	}
	header := rows[0]
	if !r.haveColumns("vehicles, capacity, locations, customers, options, priorities, types", header) {
		return errReported
	}
	l, c, o := r.whole(header, 2, "the number of locations"), r.whole(header, 3, "the number of customers"), r.whole(header, 4, "the number of options")
	if l == 0 || len(rows)-1 != l+c+o {
		return fmt.Errorf("%s: expected %d customers, %d locations with the depot, and %d options, but %d rows follow", header.place(), c, l, o, len(rows)-1)
	}
	customers, sites, options := rows[1:1+c], rows[1+c:1+c+l], rows[1+c+l:]
	if !r.haveColumns("customer, demand", customers...) ||
		!r.haveColumns("location, x, y, capacity, ready, due, type, set-up time", sites...) ||
		!r.haveColumns("option, location, customer, priority, service time, cost", options...) {
		return errReported
	}
	scale := 1.0
	if r.Format == "tilk" {
		scale = 10
	}
	for _, site := range sites {
		location := site.location(site.id(0))
		location.Setup = scale * site.values[7]
		if site.values[3] >= 0 {
			location.Capacity = new(r.whole(site, 3, "the capacity"))
		}
		r.addLocation(site.place(), location)
	}
	r.addVehicle(header.place(), models.Vehicle{
		ID: truck, Depots: []string{sites[0].id(0)}, Shift: scaled(sites[0].window(4), scale),
		Count: new(r.whole(header, 0, "the number of vehicles")), Capacity: new(header.values[1]),
	})
	r.origins["vehicles[0].shift"] = sites[0].place()
	r.addDeliveryOptions(customers, sites, options, scale)
	r.Problem.Objective, r.Problem.ServiceLevels = models.MinVehicles, []float64{0.8, 0.9}
	if r.Format != "tilk" {
		r.note("the conventions of Dumez et al. (--format tilk for those of Tilk et al.)")
		return nil
	}
	r.note("times and legs in tenths, legs rounded up")
	return r.tabulate(func(distance float64) float64 { return math.Ceil(10 * distance) })
}

func (r *reading) addDeliveryOptions(customers, sites, options []row, scale float64) {
	siteOf, requestOf := map[string]row{}, map[string]int{}
	for _, site := range sites {
		siteOf[site.id(0)] = site
	}
	for _, customer := range customers {
		requestOf[customer.id(0)] = r.addRequest(customer.place(), customer.id(0))
	}
	for _, option := range options {
		site, siteKnown := siteOf[option.id(1)]
		i, customerKnown := requestOf[option.id(2)]
		switch {
		case !siteKnown:
			r.faults.Add(option.place(), "unknown location %s", option.id(1))
		case !customerKnown:
			r.faults.Add(option.place(), "unknown customer %s", option.id(2))
		case option.values[5] != 0:
			r.faults.Add(option.place(), "a cost on an option is not supported")
		default:
			request := &r.Problem.Requests[i]
			path := stopPath(i, len(request.Options), models.Delivery, 0)
			r.origins[path], r.origins[path+".window"], r.origins[path+".demand"] = option.place(), site.place()+", window", customers[i].place()+", demand"
			request.Options = append(request.Options, models.Option{
				Level: r.whole(option, 3, "the priority") + 1,
				Delivery: models.Stop{
					Location: option.id(1), Window: scaled(site.window(4), scale),
					Service: scale * option.values[4], Demand: customers[i].values[1],
				},
			})
		}
	}
}

func scaled(i *models.Interval, scale float64) *models.Interval {
	return &models.Interval{From: scale * i.From, To: scale * i.To}
}

// tabulate gives the problem a matrix of its locations' straight distances, each adjusted.
func (r *reading) tabulate(adjust func(float64) float64) error {
	legs, err := straightLegs(r.Problem.Locations, adjust)
	r.Problem.Matrices = map[string]models.Matrices{models.DefaultProfile: {Distance: legs}}
	return err
}

func straightLegs(locations []models.Location, adjust func(float64) float64) (models.Matrix, error) {
	if len(locations) > fault.MaxMatrixSide {
		return nil, errMatrixSide(len(locations))
	}
	legs, plane, vehicle := newMatrix(len(locations)), models.Problem{Locations: locations}, &models.Vehicle{}
	for i, row := range legs {
		for j := range row {
			distance, _ := plane.Leg(vehicle, i, j)
			row[j] = adjust(distance)
		}
	}
	return legs, nil
}

func errMatrixSide(n int) error {
	return fmt.Errorf("a matrix for %d locations exceeds the limit of %d", n, fault.MaxMatrixSide)
}

func newMatrix(n int) models.Matrix { return square(make([]float64, n*n), n) }

// square cuts n*n cells into rows.
func square(cells []float64, n int) models.Matrix {
	rows := make(models.Matrix, n)
	for i := range rows {
		rows[i] = cells[i*n : (i+1)*n : (i+1)*n]
	}
	return rows
}
