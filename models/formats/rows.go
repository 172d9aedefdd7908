package formats

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/routeweave/models"
	"example.com/routeweave/models/internal/fault"
	"example.com/routeweave/models/internal/text"
)

// row is a line of numbers in a public benchmark file.
type row struct {
	line   int
	values []float64
}

func (w row) place() string { return lineName(w.line) }

func (w row) id(column int) string { return strconv.FormatFloat(w.values[column], 'f', -1, 64) }

func (w row) location(id string) models.Location {
	return models.Location{ID: id, X: new(w.values[1]), Y: new(w.values[2])}
}

func (w row) window(column int) *models.Interval {
	return &models.Interval{From: w.values[column], To: w.values[column+1]}
}

func lineName(line int) string { return "line " + strconv.Itoa(line) }

// splitWords splits a line at spaces and semicolons, or at commas if those are its separators.
func splitWords(line string) []string {
	words := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '"' })
	if len(words) == 1 || strings.Contains(line, ", ") {
		if strings.Contains(line, ",") && !strings.Contains(line, ";") {
			return strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == '"' })
		}
	}
	return words
}

func allNumbers(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !isNumber(word) })
}

func isNumber(word string) bool {
	_, err := text.Decimal(word)
	return err == nil
}

// numberReader returns a reader for the numbers of a file whose fields spaces separate.
func (r *reading) numberReader(content string) func(word string) (float64, error) {
	evidence, settled := r.options.evidence()
	if !settled && strings.Contains(content, ",") {
		for line := range strings.Lines(content) {
			if words := splitWords(line); len(words) > 0 && isNumber(words[0]) {
				for _, word := range words {
					evidence.Add(text.MarkOf(word))
				}
			}
		}
	}
	return func(word string) (float64, error) { return text.Number(word, evidence.For(word, ' ')) }
}

// numberRows returns the lines of numbers. Titles may come before them, and lines without
// numbers anywhere; a line that mixes numbers and other words is a fault.
func (r *reading) numberRows(data []byte) ([]row, error) {
	const maxRows, maxLine = 2*fault.MaxStops + fault.MaxLocations, 1 << 16
	content := string(data)
	number := r.numberReader(content)
	var rows []row
	at := 0
	for line := range strings.Lines(content) {
		at++
		if len(line) > maxLine {
			return nil, fmt.Errorf("line %d is too long for this format", at)
		}
		if len(rows) == maxRows {
			return nil, fmt.Errorf("line %d: the file exceeds the limit of %d stops", at, fault.MaxStops)
		}
		words := splitWords(line)
		title := len(rows) == 0 && (len(words) < 2 || !allNumbers(words))
		if title || !slices.ContainsFunc(words, isNumber) || strings.HasPrefix(words[0], "#") {
			continue
		}
		values := make([]float64, len(words))
		for i, word := range words {
			var err error
			if values[i], err = number(word); err != nil {
				r.faults.Add(lineName(at), "%v", err)
			}
		}
		rows = append(rows, row{at, values})
	}
	if len(rows) < 2 {
		return nil, errors.New("expected a header and rows of numbers")
	}
	return rows, r.ctx.Err()
}

// haveColumns records a fault for each row that does not hold the named columns.
func (r *reading) haveColumns(columns string, rows ...row) bool {
	want, ok := strings.Count(columns, ",")+1, true
	for _, w := range rows {
		if len(w.values) != want {
			r.faults.Add(w.place(), "has %d numbers, expected %d: %s", len(w.values), want, columns)
			ok = false
		}
	}
	return ok
}

// whole returns a column that holds a count, or records a fault and returns 0.
func (r *reading) whole(w row, column int, what string) int {
	x := w.values[column]
	if x < 0 || x > math.MaxInt32 || x != math.Trunc(x) {
		r.faults.Add(w.place(), "%s is %v, expected a whole number from 0", what, x)
		return 0
	}
	return int(x)
}

// errReported ends a reader that cannot go on and has recorded why.
var errReported = errors.New("see the faults")

const truck = "truck"
