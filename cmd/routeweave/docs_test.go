package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	page, err := os.ReadFile("../../docs/" + name)
	require.NoError(t, err)
	return string(page)
}

// TestTutorial runs the tutorial's commands, and looks for each line that it shows in their output.
func TestTutorial(t *testing.T) {
	t.Parallel()
	folder, output := t.TempDir(), ""
	blocks := regexp.MustCompile("(?s)```(sh|text)\n(.*?)```").FindAllStringSubmatch(manualPage(t, "tutorial.md"), -1)
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		if block[1] == "text" {
			for line := range strings.Lines(block[2]) {
				require.Contains(t, output, strings.Join(strings.Fields(line), " "))
			}
			continue
		}
		shell := exec.CommandContext(t.Context(), "sh", "-ec", block[2])
		shell.Dir = folder
		printed, err := shell.CombinedOutput()
		require.Contains(t, []int{exitOK, exitUnmet}, shell.ProcessState.ExitCode(), "%v: %s", err, printed)
		output = strings.Join(strings.Fields(string(printed)), " ")
	}
}

func TestManualNamesEveryCommandAndSolveFlag(t *testing.T) {
	page := manualPage(t, "cli.md")
	for _, cmd := range newRootCommand().Commands() {
		require.True(t, cmd.Hidden || strings.Contains(page, "`"+cmd.Name()), "docs/cli.md lacks the command %s", cmd.Name())
	}
	reading := newConvertCommand().Flags() // which formats.md covers
	newSolveCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		require.True(t, reading.Lookup(flag.Name) != nil || strings.Contains(page, "--"+flag.Name), "docs/cli.md lacks --%s", flag.Name)
	})
}
