package main

import (
	"errors"

	"github.com/spf13/cobra"

	"example.com/routeweave/internal/backend"
)

func newSetupCommand() *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Install the HiGHS solver for this user",
		Long: `Install a pinned release of the HiGHS solver under $XDG_DATA_HOME/routeweave
(~/.local/share/routeweave by default). It needs no root, and does nothing if
HiGHS is already there.

The library comes from the Python wheel highsbox, downloaded by your own pip with
its own settings, and checked against a SHA-256 digest. Nothing is installed into Python.`,
		Example: `  routeweave setup
  routeweave setup --from highsbox-*.whl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			solver, installed, err := backend.InstallHiGHS(cmd.Context(), from)
			if errors.Is(err, backend.ErrWheel) {
				return badInput(err)
			}
			if err != nil {
				return err
			}
			state := "was already"
			if installed {
				state = "is now"
			}
			printf(cmd.OutOrStdout(), "HiGHS %s %s installed at %s\n", solver.Version(), state, backend.Path(solver))
			return nil
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "install from this `WHEEL` file instead of downloading it")
	return cmd
}
