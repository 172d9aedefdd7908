package driver

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/routeweave/internal/operator"
	"example.com/routeweave/lns"
)

// checkUse sees to it that no setting is silently ignored. It takes the keys that were changed in a Go value and
// those that were written in a text. Whether a problem has the feature that a setting concerns is not checked,
// since one configuration serves many problems.
func checkUse(m *lns.Method, changed, written []string, choice Choice) error {
	var faults []error
	read := keysRead(m)
	for _, key := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(changed, written)))) {
		table, _, _ := strings.Cut(key, ".")
		notice := ""
		switch used := slices.Contains(read, key) || slices.Contains(read, table); {
		case used && table == "recombination" && choice.NoSolver && recombines(m) && (!searchesChains(m) || slices.Contains(mipKeys, key)):
			notice = key + " has no effect without a MIP library"
		case used:
		case !slices.Contains(changed, key) && tolerates(m, table):
			notice = fmt.Sprintf("%s has no effect, since no operator or rule of this %s reads it", key, m.Name)
		case recipes[m.Name].baseline == nil && table != "ils" && table != "ga":
			faults = append(faults, fmt.Errorf("%s has no use for the key %s with these operators and rules", m.Name, key))
		default:
			faults = append(faults, fmt.Errorf("%s has no use for the key %s", m.Name, key))
		}
		if notice != "" && choice.Warn != nil {
			choice.Warn("configuration: " + notice)
		}
	}
	return errors.Join(faults...)
}

// mipKeys are the settings that only a MIP reads.
var mipKeys = []string{"recombination.core", "recombination.region", "recombination.option_variables"}

// tolerates says whether an idle key of a table only draws a warning. The first release accepted those in a
// text, and its files must go on working.
func tolerates(m *lns.Method, table string) bool {
	tables := []string{"roulette", "size", "small", "operators"}
	if m.Name != Default {
		tables = append(tables, "record", "annealing", "recombination")
	}
	return recipes[m.Name].baseline == nil && slices.Contains(tables, table)
}

// keysRead lists the keys, and the whole tables, that have an effect on a method as it is set.
func keysRead(m *lns.Method) (keys []string) {
	if recipe := recipes[m.Name]; recipe.baseline != nil {
		return []string{recipe.table}
	}
	read := func(when bool, more ...string) {
		if when {
			keys = append(keys, more...)
		}
	}
	read(true, "keep_operators", "ruins", "recreates", "construction", "selection", "schedule", "fleet_share", "operators.trials",
		"polish.start", "polish.always", "polish.best", "polish.between", "polish.segment")
	read(true, operator.Constructions[m.Construction].Reads...)
	for _, name := range active(m.Ruins) {
		read(true, operator.Ruins[name].Reads...)
		read(m.Custom.Ruins[name] != nil, operator.CountKey)
	}
	for _, name := range active(m.Recreates) {
		read(true, operator.Recreates[name].Reads...)
	}
	for _, name := range localSearchesOf(m) {
		read(true, operator.LocalSearches[name].Reads...)
	}
	weighed := func(names []string, weights map[string]float64) bool {
		return slices.ContainsFunc(names, func(name string) bool { return weights[name] > 0 })
	}
	read(m.Small.Chance == 0, "small.chance")
	read(m.Small.Chance > 0 && weighed(m.Small.Ruins, m.Ruins) && weighed(m.Small.Recreates, m.Recreates), "small")
	read(m.Selection == lns.AdaptiveWeights, "roulette")
	read(len(m.LocalSearch.Segment) > 0, "roulette.segment")

	builtIn, inRounds := m.Custom.Acceptance == nil, m.Schedule == lns.InRounds
	anneals := builtIn && m.Acceptance == lns.SimulatedAnnealing
	read(builtIn, "acceptance")
	read(builtIn && m.Acceptance == lns.RecordToRecord, "record")
	read(anneals, "penalties.load", "penalties.unassigned", "penalties.quotas")
	read(anneals && (m.Penalties.Load || m.Penalties.Warp || m.Penalties.Unassigned || m.Penalties.Quotas), "penalties.step")
	read(anneals && inRounds, "rounds.heats", "rounds.cold")
	read(anneals && !inRounds, "annealing")
	breeds := inRounds && m.Elite.Size > 1
	read(anneals && breeds, "penalties.warp", "elite.heat")
	if !anneals {
		keys = slices.DeleteFunc(keys, func(key string) bool { return key == "polish.exchange_heat" })
	}

	read(inRounds, "rounds.warm_up", "rounds.iterations", "rounds.regions", "fleet", "recombination.times", "elite.size", "elite.tilt")
	read(breeds, "elite.founding", "elite.spacing", "elite.mending", "elite.region_share", "elite.region")
	read(searchesChains(m) && m.Recombination.Times > 0, "recombination.pricing")
	read(inRounds && m.Recombination.Times > 0, "recombination.final_share")
	read(inRounds && m.Recombination.Times > 0 && !m.Recombination.OptionVariables, "recombination.chains")
	read(inRounds && m.Recombination.Times > 1, "recombination.share")
	read(!inRounds, "restart", "recombination.every")
	read(!inRounds && m.FleetShare > 0, "fleet.absences")
	read(!inRounds && m.Recombination.Every > 0, "recombination.factor", "recombination.stall", "recombination.seconds")
	read(recombines(m), mipKeys...)
	return keys
}
