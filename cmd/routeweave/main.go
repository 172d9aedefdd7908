// Command routeweave plans last-mile vehicle routes and proves how good they are.
//
// Run "routeweave help" for the commands, or see docs/cli.md.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := execute(ctx, newRootCommand())
	stop()
	os.Exit(status)
}
