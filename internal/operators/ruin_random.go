package operators

import "math"

// randomly draws requests, and removes each with its own chance, until it has removed enough.
func randomly(chance func(k *Kit, request int32) float64) Ruin {
	return func(k *Kit, count int) {
		served := k.served()
		for count > 0 && len(served) > 0 && !k.cancelled() {
			i, last := k.Random.Below(len(served)), len(served)-1
			if k.Random.Chance(chance(k, served[i])) {
				k.Solution.Remove(served[i])
				served[i], served, count = served[last], served[:last], count-1
			}
		}
	}
}

// preferenceChance has a floor, reached only past ten levels, so that drawing always ends soon.
func preferenceChance(k *Kit, request int32) float64 {
	return max(math.Pow(1/float64(k.levels+1-k.option(request).Level), 3), 0.001)
}

func sharedChance(k *Kit, request int32) float64 {
	if k.isShared(k.place(k.option(request))) {
		return 1
	}
	return 0.1
}

func (k *Kit) shuffledShared() []int32 {
	k.others = append(k.others[:0], k.shared...)
	k.Random.Shuffle(k.others)
	return k.others
}

// emptySharedLocations removes all that is delivered at one shared location after another.
func (k *Kit) emptySharedLocations(count int) {
	for _, place := range k.shuffledShared() {
		if count <= 0 {
			return
		}
		for _, request := range k.users[place] {
			if k.place(k.option(request)) == place && k.remove(request) {
				count--
			}
		}
	}
}

// removeSharedUsers removes requests that have an option at a shared location, wherever they are served.
func (k *Kit) removeSharedUsers(count int) {
	for _, place := range k.shuffledShared() {
		k.requests = append(k.requests[:0], k.users[place]...)
		k.Random.Shuffle(k.requests)
		for _, request := range k.requests {
			if count == 0 {
				return
			}
			if k.remove(request) {
				count--
			}
		}
	}
}

func (k *Kit) zoneOf(option int32) [2]int {
	point, last := k.points[k.place(&k.In.Options[option])], k.Zones-1
	return [2]int{min(int(point[0]*float64(k.Zones)), last), min(int(point[1]*float64(k.Zones)), last)}
}

// removeZones removes, in random order, requests with an option in one fixed zone after another.
func (k *Kit) removeZones(count int) {
	served := k.served()
	k.Random.Shuffle(served)
	for _, seed := range served {
		if !k.isServed(seed) {
			continue
		}
		zone := k.zoneOf(k.Solution.Chosen(seed))
		for _, request := range served {
			for _, option := range k.In.Requests[request].Options {
				if count == 0 {
					return
				}
				if k.zoneOf(option) == zone && k.remove(request) {
					count--
				}
			}
		}
	}
}
