package formats

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/models"
)

const examples = "../../examples/"

// content returns a file's text with each old string of the pairs replaced once by the new.
func content(t testing.TB, path string, pairs ...string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return edit(t, string(data), pairs...)
}

func edit(t testing.TB, text string, pairs ...string) string {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		require.Contains(t, text, pairs[i])
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return text
}

func save(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func read(t testing.TB, path string, options ReadOptions) *models.Problem {
	t.Helper()
	input, err := ReadProblem(t.Context(), path, options)
	require.NoError(t, err)
	return input.Problem
}

func refusal(t testing.TB, text string, options ReadOptions) error {
	_, err := ReadProblem(t.Context(), save(t, text), options)
	return err
}

func asJSON(t testing.TB, problem *models.Problem) string {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, WriteProblem(&text, problem))
	return text.String()
}

func delivery(p *models.Problem, request, option int) models.Stop {
	return p.Requests[request].Options[option].Delivery
}

func between(from, to float64) *models.Interval { return &models.Interval{From: from, To: to} }
