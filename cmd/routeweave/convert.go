package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/routeweave/internal/atomicfile"
	"example.com/routeweave/models/formats"
)

func newConvertCommand() *cobra.Command {
	var input inputFlags
	var output string
	cmd := &cobra.Command{
		Use:     "convert FILE",
		Short:   "Write any readable problem as routeweave's JSON",
		Example: "  routeweave convert orders.csv --vehicles vehicles.csv -o problem.json\n  routeweave convert R201.txt --variant dirp -o dirp.json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := input.checkConverted(args[0], output); err != nil {
				return err
			}
			in, err := input.read(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			warnf(cmd, "%s", readAs(in))
			write := func(w io.Writer) error { return formats.WriteProblem(w, in.Problem) }
			if output == "-" {
				return write(cmd.OutOrStdout())
			}
			return badInput(atomicfile.Write(output, write))
		},
	}
	input.register(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "-", "the .json `file` to write, or - for standard output")
	return cmd
}

// checkConverted refuses an output that would mislead by its name or replace one of the inputs.
func (f *inputFlags) checkConverted(source, output string) error {
	if output == "-" || atomicfile.IsStream(output) {
		return nil
	}
	if !strings.EqualFold(filepath.Ext(output), ".json") {
		return badInputf("cannot write %s: convert writes only .json", output)
	}
	if target, err := os.Stat(output); err == nil {
		for _, path := range []string{source, f.options.OSRM, f.options.Vehicles, f.options.Distances, f.options.Durations} {
			if info, err := os.Stat(path); err == nil && os.SameFile(info, target) {
				return badInputf("cannot write %s: it is an input", output)
			}
		}
	}
	return badInput(atomicfile.Probe(output))
}
