package experiment

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"
)

// grace is how long a run may last beyond twice its time limit before it is killed.
const grace = 20 * time.Second

// Subprocess returns a Runner that starts the command, which must call Serve, for
// each run. A panic, a crash in a MIP library or a hang then ends that run alone,
// and each run starts with a fresh heap.
func Subprocess(program string, args ...string) Runner {
	return func(ctx context.Context, run Run) (*Result, error) {
		if run.Spec.Seconds > 0 {
			limit := 2*run.Spec.limit() + grace
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("killed after %v", limit))
			defer cancel()
		}
		var output bytes.Buffer
		var messages head
		cmd := exec.CommandContext(ctx, program, args...)
		cmd.Stdout, cmd.Stderr = &output, &messages
		cmd.Env = append(os.Environ(), fmt.Sprintf("GOMAXPROCS=%d", run.Spec.Threads))
		// The pipe stays open until the end: the worker stops when it closes.
		input, err := cmd.StdinPipe()
		if err != nil {
			return nil, err
		}
		if err := cmd.Start(); err != nil {
			return nil, err
		}
		sendErr := json.NewEncoder(input).Encode(run)
		if err := cmd.Wait(); err != nil {
			return nil, exitError(ctx, err, string(messages))
		}
		// A MIP library may have printed before the result, which is the last line.
		answer := bytes.TrimSpace(output.Bytes())
		var result Result
		if err := errors.Join(sendErr, json.Unmarshal(answer[bytes.LastIndexByte(answer, '\n')+1:], &result)); err != nil {
			return nil, fmt.Errorf("the worker gave no result: %w", err)
		}
		return &result, nil
	}
}

func exitError(ctx context.Context, err error, messages string) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if messages = strings.TrimSpace(messages); messages != "" {
		return errors.New(strings.TrimPrefix(messages, "routeweave: "))
	}
	return err
}

// head keeps the start of what is written to it, where a crash gives its cause.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	const most = 4096
	*h = append(*h, p[:min(len(p), most-len(*h))]...)
	return len(p), nil
}

// Serve is the worker's side of Subprocess. It gives up when its input closes,
// so that no run outlives a killed experiment.
func Serve(ctx context.Context, input io.Reader, output io.Writer, runner Runner) error {
	var run Run
	if err := json.NewDecoder(input).Decode(&run); err != nil {
		return fmt.Errorf("reading the run: %w", err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, input) // an error is an end too
		cancel()
	}()
	result, err := runner(ctx, run)
	if ctx.Err() != nil {
		// The solver returns its best plan so far, which is not the result of this budget.
		return errors.New("interrupted")
	}
	if err != nil {
		return err
	}
	if _, err := io.WriteString(output, "\n"); err != nil {
		return err
	}
	return json.NewEncoder(output).Encode(result)
}
