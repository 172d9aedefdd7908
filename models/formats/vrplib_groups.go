package formats

import "slices"

// groupSection lists nodes of which exactly one is visited. Unlike a cluster's, each has a demand of its own.
const groupSection = "MUTUALLY_EXCLUSIVE_GROUP_SECTION"

// checkGroups requires each customer to be in one group, since programs differ on what anything else means.
func (f *vrplibFile) checkGroups(e *entry, depots []int) {
	if other := f.entries["CLUSTER_SECTION"]; other != nil {
		f.faults.Add(lineName(e.line), "%s and %s on line %d cannot both be given", e.name, other.name, other.line)
		return
	}
	lineOf := make([]int, f.dimension)
	for _, group := range e.lines() {
		for column := 1; column < len(group.values); column++ {
			i, known := f.node(group, column, f.dimension)
			if !known {
				continue
			}
			if _, isDepot := slices.BinarySearch(depots, i); isDepot {
				f.faults.Add(group.place(), "node %s is a depot and cannot be in a group", f.id(i))
			} else if lineOf[i] != 0 {
				f.faults.Add(group.place(), "node %s is already in the group on line %d", f.id(i), lineOf[i])
			}
			lineOf[i] = group.line
		}
	}
	for i, line := range lineOf {
		if _, isDepot := slices.BinarySearch(depots, i); line == 0 && !isDepot {
			f.faults.Add(lineName(e.line), "node %s is in no group of %s", f.id(i), e.name)
		}
	}
	f.note("a group is a request, and its nodes are the options")
}
