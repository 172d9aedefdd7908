package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/routeweave/internal/atomicfile"
	"example.com/routeweave/internal/generate"
	"example.com/routeweave/models"
	"example.com/routeweave/models/formats"
)

func newGenerateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate vrpdo|mpdptw|dirp",
		Short: "Make seeded instances by the papers' recipes",
		Long: `Make instances by the papers' recipes, as JSON problems. Equal flags give equal files.
They are not the papers' own instances.`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return badInputf("choose a recipe: vrpdo, mpdptw or dirp") },
	}
	cmd.AddCommand(newVRPDOCommand(), newMPDPTWCommand(), newDIRPCommand())
	return cmd
}

// batch is where generated problems go: consecutive seeds, to standard output, a file or a folder.
type batch struct {
	output string
	seed   int64
	count  int
}

func (b *batch) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&b.output, "output", "o", "", "a .json file, or else a folder (default standard output)")
	cmd.Flags().Int64Var(&b.seed, "seed", 1, "seed of the first instance")
	cmd.Flags().IntVar(&b.count, "count", 1, "number of instances, with consecutive seeds")
}

func (b *batch) isFolder() bool {
	return b.output != "" && !strings.EqualFold(filepath.Ext(b.output), ".json") && !atomicfile.IsStream(b.output)
}

func (b *batch) run(cmd *cobra.Command, build func(seed int64) (*models.Problem, error)) error {
	if b.count < 1 || b.count > 1 && !b.isFolder() {
		return badInputf("--count takes a number from 1, and above 1 it needs -o FOLDER")
	}
	for i := range b.count {
		problem, err := build(b.seed + int64(i))
		if err = cmp.Or(err, cmd.Context().Err()); err != nil {
			return badInput(err)
		}
		if err := b.write(cmd, problem); err != nil {
			return badInput(err)
		}
	}
	return nil
}

func (b *batch) write(cmd *cobra.Command, problem *models.Problem) error {
	write := func(w io.Writer) error { return formats.WriteProblem(w, problem) }
	switch {
	case b.output == "":
		return write(cmd.OutOrStdout())
	case !b.isFolder():
		return atomicfile.Write(b.output, write)
	}
	if err := os.MkdirAll(b.output, 0o777); err != nil {
		return err
	}
	path := filepath.Join(b.output, problem.Name+".json")
	if err := atomicfile.Write(path, write); err != nil {
		return err
	}
	printf(cmd.OutOrStdout(), "%s\n", path)
	return nil
}

func newVRPDOCommand() *cobra.Command {
	var out batch
	var options generate.VRPDOOptions
	cmd := &cobra.Command{
		Use:     "vrpdo",
		Short:   "Delivery options and lockers, after Dumez et al.",
		Example: "  routeweave generate vrpdo --class UBC --customers 100 --count 10 -o instances",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return out.run(cmd, func(seed int64) (*models.Problem, error) { return generate.VRPDO(options, seed) })
		},
	}
	cmd.Flags().StringVar(&options.Class, "class", "U", "U (1 to 3 options), V (1 or 2) or UBC (big vehicles and lockers)")
	cmd.Flags().IntVar(&options.Customers, "customers", 50, "number of customers")
	cmd.Flags().Float64Var(&options.Narrowing, "narrow-windows", 1, "divide the width of home windows by this `factor`")
	out.addFlags(cmd)
	return cmd
}

func newMPDPTWCommand() *cobra.Command {
	var out batch
	var options generate.MPDPTWOptions
	cmd := &cobra.Command{
		Use:     "mpdptw LI_LIM_FILE",
		Short:   "Requests with several pickups, after Naccache et al.",
		Example: "  routeweave generate mpdptw data/lilim/lr201.txt --windows large --longest 8 --nodes 50",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			base, err := formats.ReadProblem(cmd.Context(), args[0], formats.ReadOptions{})
			if err != nil {
				return badInput(err)
			}
			return out.run(cmd, func(seed int64) (*models.Problem, error) {
				problem, err := generate.MPDPTW(base.Problem, options, seed)
				if err != nil {
					return nil, fmt.Errorf("%s: %w", args[0], err)
				}
				return problem, nil
			})
		},
	}
	cmd.Flags().StringVar(&options.Windows, "windows", "normal", "without, normal (150 wider on each side) or large (300)")
	cmd.Flags().IntVar(&options.Longest, "longest", 4, "most nodes in a request, with its delivery")
	cmd.Flags().IntVar(&options.Nodes, "nodes", 25, "least number of nodes")
	out.addFlags(cmd)
	return cmd
}

func newDIRPCommand() *cobra.Command {
	var out batch
	cmd := &cobra.Command{
		Use:   "dirp SOLOMON_FILE... -o FOLDER",
		Short: "The grid of delivery and installation problems of Ali et al.",
		Long: `Write 72 problems for each file: 4 sizes, 3 shares of installations, 2 ranges of efficiency
and 3 cost factors. Solomon's 27 files of type 2 give the paper's 1,944.
For a single problem, use convert with --variant dirp.`,
		Example: "  routeweave generate dirp data/solomon/*2??.txt -o instances",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !out.isFolder() {
				return badInput(errors.New("the grid needs -o FOLDER"))
			}
			return badInput(generate.DIRPGrid(cmd.Context(), args, out.seed, func(p *models.Problem) error { return out.write(cmd, p) }))
		},
	}
	cmd.Flags().StringVarP(&out.output, "output", "o", "", "`folder` for the problems")
	cmd.Flags().Int64Var(&out.seed, "seed", 0, "as --variant-seed of convert")
	return cmd
}
