// Command routeweave plans last-mile vehicle routes and proves how good they are.
//
// Run "routeweave help" for the commands, or see docs/cli.md.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A command that has not ended by then yields to the next signal. Not at once,
	// because make and timeout pass on a signal that the program also gets directly.
	context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, stop) })
	status := execute(ctx, newRootCommand())
	stop()
	os.Exit(status)
}
