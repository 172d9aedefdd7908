package routeweave

import (
	"context"
	"fmt"

	"example.com/routeweave/models"
)

func boundCompact(context.Context, *models.Problem, BoundOptions) (*BoundResult, error) {
	return nil, fmt.Errorf("%w: this build has no compact method", ErrInput)
}
