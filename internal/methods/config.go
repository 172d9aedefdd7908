package methods

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"example.com/routeweave/internal/baseline"
	"example.com/routeweave/internal/operators"
)

// config is a method's operators and parameters. docs/methods.md describes each key.
type config struct {
	KeepOperators bool               `toml:"keep_operators"`
	Ruins         map[string]float64 `toml:"ruins"`
	Recreates     map[string]float64 `toml:"recreates"`
	Selection     string             `toml:"selection"`
	Acceptance    string             `toml:"acceptance"`
	Construction  string             `toml:"construction"`
	FleetShare    float64            `toml:"fleet_share"`
	Restart       int64              `toml:"restart"`

	Operators     operators.Parameters `toml:"operators"`
	Size          size                 `toml:"size"`
	Small         small                `toml:"small"`
	Roulette      roulette             `toml:"roulette"`
	Record        record               `toml:"record"`
	Annealing     cooling              `toml:"annealing"`
	Polish        polish               `toml:"polish"`
	Recombination recombination        `toml:"recombination"`
	ILS           baseline.ILS         `toml:"ils"`
	GA            baseline.GA          `toml:"ga"`
}

// size bounds how many requests a ruin removes, as parts of all requests, each with a cap unless that is 0.
type size struct {
	Least      float64 `toml:"least"`
	Most       float64 `toml:"most"`
	LeastCount int     `toml:"least_count"`
	MostCount  int     `toml:"most_count"`
}

// small makes some iterations of the quick recreates small and local.
type small struct {
	Chance    float64  `toml:"chance"`
	Least     float64  `toml:"least"`
	Most      float64  `toml:"most"`
	Ruins     []string `toml:"ruins"`
	Recreates []string `toml:"recreates"`
}

type roulette struct {
	Segment  int64   `toml:"segment"`
	Reaction float64 `toml:"reaction"`
	Best     float64 `toml:"best"`
	Improved float64 `toml:"improved"`
	Accepted float64 `toml:"accepted"`
}

type record struct {
	Threshold float64 `toml:"threshold"`
	Penalty   float64 `toml:"penalty"`
	Every     int64   `toml:"every"`
	Factor    float64 `toml:"factor"`
	Low       float64 `toml:"low"`
	High      float64 `toml:"high"`
}

type cooling struct {
	Start   float64 `toml:"start"`
	Cooling float64 `toml:"cooling"`
	Reheat  int64   `toml:"reheat"`
}

// polish lists the local searches for each occasion.
type polish struct {
	Start   []string `toml:"start"`
	Best    []string `toml:"best"`
	Segment []string `toml:"segment"`
	Always  []string `toml:"always"`
}

type recombination struct {
	Every           int64   `toml:"every"`
	Factor          float64 `toml:"factor"`
	Stall           float64 `toml:"stall"`
	Seconds         float64 `toml:"seconds"`
	OptionVariables bool    `toml:"option_variables"`
}

// The operators that are not in the operators package.
const (
	defaultOperator = "default"
	customOperator  = "custom"
)

// override applies a TOML text to a method's own configuration. Keys lists those at the top level that the method reads.
func (c *config) override(text, method string, keys []string) error {
	ruins, recreates := c.Ruins, c.Recreates
	c.Ruins, c.Recreates = map[string]float64{}, map[string]float64{}
	meta, err := toml.Decode(text, c)
	if err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	var faults []error
	unknown := meta.Undecoded()
	for _, key := range meta.Keys() {
		switch {
		case slices.ContainsFunc(unknown, func(other toml.Key) bool { return slices.Equal(other, key) }):
			faults = append(faults, fmt.Errorf("unknown key %s", key))
		case !slices.Contains(keys, strings.ToLower(key[0])) && meta.Type(key...) != "Hash":
			faults = append(faults, fmt.Errorf("%s has no use for the key %s", method, key))
		case len(key) == 1 && meta.Type(key...) != "Hash" && (strings.EqualFold(key[0], "ruins") || strings.EqualFold(key[0], "recreates")):
			faults = append(faults, fmt.Errorf("%s must be a table of weights, such as %s.NAME = 1", key, key))
		}
	}
	if c.KeepOperators {
		maps.Copy(ruins, c.Ruins)
		maps.Copy(recreates, c.Recreates)
		c.Ruins, c.Recreates = ruins, recreates
	}
	return errors.Join(faults...)
}

// checker gathers every fault of a configuration.
type checker struct{ faults []error }

func (c *checker) failf(format string, args ...any) {
	c.faults = append(c.faults, fmt.Errorf(format, args...))
}

func within[T int | int64 | float64](c *checker, key string, value, least, most T) {
	if value < least || value > most || math.IsNaN(float64(value)) {
		c.failf("%s is %v; it must be from %v to %v", key, value, least, most)
	}
}

func (c *checker) among(key string, known []string, names ...string) {
	for _, name := range names {
		if !slices.Contains(known, name) {
			c.failf("%s: unknown name %q; the choices are %s", key, name, strings.Join(known, ", "))
		}
	}
}

func (c *checker) weights(key string, known []string, weights map[string]float64) {
	c.among(key, known, names(weights)...)
	sum := 0.0
	for _, name := range names(weights) {
		within(c, key+"."+name, weights[name], 0, huge)
		sum += weights[name]
	}
	if sum == 0 {
		c.failf("%s: no operator has a weight above 0", key)
	}
}

func names[T any](table map[string]T) []string { return slices.Sorted(maps.Keys(table)) }

// huge is beyond any sensible parameter.
const huge = 1_000_000_000

// check takes the names that are allowed beside those of the operators package.
func (c *config) check(moreRuins, moreRecreates []string) error {
	k := &checker{}
	ruins, recreates := append(names(operators.Ruins), moreRuins...), append(names(operators.Recreates), moreRecreates...)
	k.weights("ruins", ruins, c.Ruins)
	k.weights("recreates", recreates, c.Recreates)
	k.among("small.ruins", ruins, c.Small.Ruins...)
	k.among("small.recreates", recreates, c.Small.Recreates...)
	k.among("selection", []string{"fixed", "roulette"}, c.Selection)
	k.among("acceptance", []string{"annealing", "improving", "record"}, c.Acceptance)
	k.among("construction", append(names(operators.Recreates), sequential), c.Construction)
	k.among("operators.pickup_order", append(names(operators.PickupOrders), "search"), c.Operators.PickupOrder)
	k.among("polish", names(operators.Polishes), slices.Concat(c.Polish.Start, c.Polish.Best, c.Polish.Segment, c.Polish.Always)...)
	c.checkOperators(k)
	c.checkLoop(k)
	c.checkBaselines(k)
	return errors.Join(k.faults...)
}

func (c *config) checkOperators(k *checker) {
	within(k, "operators.blink", c.Operators.Blink, 0, 0.99)
	within(k, "operators.determinism", c.Operators.Determinism, 0, 1000)
	within(k, "operators.noise", c.Operators.Noise, 0, 1)
	within(k, "operators.zones", c.Operators.Zones, 1, 1000)
	within(k, "operators.longest_string", c.Operators.LongestString, 1, huge)
	within(k, "operators.ejections", c.Operators.Ejections, 1, 1000)
	within(k, "size.least", c.Size.Least, 0, math.Min(c.Size.Most, 1))
	within(k, "size.most", c.Size.Most, 0, 1)
	within(k, "size.least_count", c.Size.LeastCount, 0, huge)
	within(k, "size.most_count", c.Size.MostCount, 0, huge)
	within(k, "small.chance", c.Small.Chance, 0, 1)
	within(k, "small.least", c.Small.Least, 0, math.Min(c.Small.Most, 1))
	within(k, "small.most", c.Small.Most, 0, 1)
}

func (c *config) checkLoop(k *checker) {
	within(k, "fleet_share", c.FleetShare, 0, 1)
	within(k, "restart", c.Restart, 0, huge)
	within(k, "roulette.segment", c.Roulette.Segment, 1, huge)
	within(k, "roulette.reaction", c.Roulette.Reaction, 0, 1)
	within(k, "roulette.best", c.Roulette.Best, 0, huge)
	within(k, "roulette.improved", c.Roulette.Improved, 0, huge)
	within(k, "roulette.accepted", c.Roulette.Accepted, 0, huge)
	within(k, "record.threshold", c.Record.Threshold, 0, 100)
	within(k, "record.penalty", c.Record.Penalty, 0, huge)
	within(k, "record.every", c.Record.Every, 1, huge)
	within(k, "record.factor", c.Record.Factor, 1, 100)
	within(k, "record.low", c.Record.Low, 0, math.Min(c.Record.High, 1))
	within(k, "record.high", c.Record.High, 0, 1)
	within(k, "annealing.start", c.Annealing.Start, 0, huge)
	within(k, "annealing.cooling", c.Annealing.Cooling, 0, 1)
	within(k, "annealing.reheat", c.Annealing.Reheat, 1, huge)
	within(k, "recombination.every", c.Recombination.Every, 0, huge)
	within(k, "recombination.factor", c.Recombination.Factor, 1, 1.9)
	within(k, "recombination.stall", c.Recombination.Stall, 0, 1)
	within(k, "recombination.seconds", c.Recombination.Seconds, 0, huge)
}

func (c *config) checkBaselines(k *checker) {
	within(k, "ils.patience", c.ILS.Patience, 1, huge)
	within(k, "ils.removed", c.ILS.Removed, 1, huge)
	within(k, "ga.population", c.GA.Population, 2, 10_000)
	within(k, "ga.crossover", c.GA.Crossover, 0, 1)
	within(k, "ga.mutation", c.GA.Mutation, 0, 1)
	within(k, "ga.patience", c.GA.Patience, 1, huge)
	within(k, "ga.window", c.GA.Window, 1, huge)
	within(k, "ga.gain", c.GA.Gain, 0, 1)
}
