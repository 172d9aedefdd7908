package main

import (
	"github.com/spf13/cobra"

	"example.com/routeweave/internal/backend"
	"example.com/routeweave/internal/version"
)

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Show the versions of the program and of each MIP library found",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			out := cmd.OutOrStdout()
			printf(out, "%s\n", version.String())
			for _, library := range backend.Libraries {
				if solver, err := library.Open(); err != nil {
					printf(out, "%v\n", err)
				} else {
					printf(out, "%s %s (%s)\n", library.Title, solver.Version(), backend.Path(solver))
				}
			}
			return nil
		},
	}
}
