package routeweave

import (
	"fmt"

	"example.com/routeweave/internal/lns"
)

const defaultMethod = "lns-spp"

// newMethod builds the method that the options name.
func (r *run) newMethod() (lns.Method, error) {
	if name := r.options.Method; name != "" && name != defaultMethod {
		return nil, fmt.Errorf("unknown method %q", name)
	}
	return lns.NewDefault(r.search, nil), nil
}
