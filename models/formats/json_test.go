package formats

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/models"
)

func TestCasesSurviveWritingAndReading(t *testing.T) {
	paths, err := filepath.Glob("../../testdata/cases/*.json")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		input, err := ReadProblem(t.Context(), path, ReadOptions{})
		require.NoError(t, err)
		var text bytes.Buffer
		require.NoError(t, WriteProblem(&text, input.Problem))
		again, err := models.ParseProblem(text.Bytes())
		require.NoError(t, err, path)
		require.Equal(t, input.Problem, again, path)
	}
}
