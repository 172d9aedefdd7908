package main

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// timeLimit is a flag that takes a positive duration, such as 90s or 2m, or a bare number of seconds.
type timeLimit time.Duration

func (t *timeLimit) Type() string { return "duration" }

func (t *timeLimit) String() string {
	if *t == 0 {
		return "0" // which help leaves out
	}
	return time.Duration(*t).String()
}

func (t *timeLimit) Set(text string) error {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return errors.New("give a positive time, such as 30, 1.5s or 2m")
	}
	*t = timeLimit(limit)
	return nil
}

// share is a flag that takes a fraction, such as 0.01, or a percentage, such as 1%.
type share float64

func (s *share) Type() string   { return "share" }
func (s *share) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }

func (s *share) Set(text string) error {
	digits, percent := strings.CutSuffix(text, "%")
	value, err := strconv.ParseFloat(digits, 64)
	if percent {
		value /= 100
	}
	if err != nil || !(value >= 0 && value < 1) {
		return errors.New("give a fraction below 1, such as 0.01, or a percentage, such as 1%")
	}
	*s = share(value)
	return nil
}

// offerChoices lets the shell complete a flag's value.
func offerChoices(cmd *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// namedArgs requires exactly the named arguments, and says which one is missing.
func namedArgs(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return errors.New("missing " + names[len(args)])
		case len(args) > len(names):
			return errors.New("unexpected argument " + strconv.Quote(args[len(names)]))
		}
		return nil
	}
}
