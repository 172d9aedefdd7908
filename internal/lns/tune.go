package lns

import (
	"os"
	"strconv"
)

func tune(name string, value float64) float64 {
	if text := os.Getenv("RW_" + name); text != "" {
		value, _ = strconv.ParseFloat(text, 64)
	}
	return value
}

var debug = tune("DEBUG", 0) > 0
