package text

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"example.com/routeweave/models/internal/fault"
)

// Mark is a file's decimal mark: '.', ',' or Unknown.
type Mark byte

// Unknown is the mark of a file that shows neither, or both.
const Unknown Mark = 0

var (
	// twoWays matches what could be either a decimal or a whole number with grouped thousands.
	twoWays = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:[ ']\d{3})+(?:[.,]\d+)?|(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+(?:,\d+)?)$`)
	toASCII = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
)

// Plain reads a finite number in the spelling of programs, such as -12.5 or 1e3.
func Plain(s string) (float64, bool) {
	for i := range len(s) { // ParseFloat would also take NaN, Inf, hexadecimal and underscores
		if c := s[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil
}

// Number reads a finite number with either decimal mark and any grouping of thousands.
// The file's mark settles 1,234 and 1.234, which are errors if it is Unknown.
func Number(s string, mark Mark) (float64, error) {
	if x, ok := Plain(s); ok && (mark == '.' || !strings.Contains(s, ".")) {
		return x, nil
	}
	digits := toASCII.Replace(s)
	own := MarkOf(digits)
	if twoWays.MatchString(digits) {
		if own = mark; mark == Unknown {
			return 0, fmt.Errorf("%s could have a decimal mark or grouped thousands; say which with --decimal point or --decimal comma", fault.Quote(s))
		}
	}
	if grouped.MatchString(digits) {
		digits = strings.Map(func(r rune) rune {
			if strings.ContainsRune(" '.,", r) && r != rune(own) {
				return -1
			}
			return r
		}, digits)
	}
	if x, ok := Plain(strings.Replace(digits, ",", ".", 1)); ok {
		return x, nil
	}
	return 0, fmt.Errorf("%s is not a finite number", fault.Quote(s))
}

// Decimal reads a number that cannot have thousands, such as a latitude.
func Decimal(s string) (float64, error) {
	if strings.Contains(s, ",") {
		return Number(s, ',')
	}
	return Number(s, '.')
}

// MarkOf returns the decimal mark that a number proves, or Unknown.
func MarkOf(s string) Mark {
	last := strings.LastIndexAny(s, ".,")
	switch {
	case last < 0 || strings.Trim(s, "0123456789+-.,' eE") != "" || twoWays.MatchString(s):
		return Unknown
	case strings.IndexByte(s, s[last]) == last:
		return Mark(s[last])
	case !grouped.MatchString(s):
		return Unknown
	case s[last] == '.': // a sign that repeats groups thousands
		return ','
	}
	return '.'
}

// Evidence gathers which decimal marks a file uses.
type Evidence struct{ point, comma bool }

// Add records that the file uses a mark.
func (e *Evidence) Add(mark Mark) {
	e.point, e.comma = e.point || mark == '.', e.comma || mark == ','
}

// For returns the mark to read s by: the only one seen. If none was, a point is decimal unless
// the fields are separated by semicolons, as they are in countries where points group thousands.
func (e Evidence) For(s string, separator rune) Mark {
	switch {
	case e.point && e.comma:
		return Unknown
	case e.comma:
		return ','
	case e.point, separator != ';' && !strings.Contains(s, ","):
		return '.'
	}
	return Unknown
}
