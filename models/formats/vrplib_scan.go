package formats

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"example.com/routeweave/models/internal/fault"
)

// entry is a header key or a section of a VRPLIB file.
type entry struct {
	name    string
	line    int
	value   string    // of a key
	numbers []float64 // of a section, as one stream
	starts  []lineStart
}

// lineStart says at which of a section's numbers a line of the file begins.
type lineStart struct{ offset, line int }

// vrplibFile is a VRPLIB file by keyword, whatever the order and the layout.
type vrplibFile struct {
	*reading
	entries   map[string]*entry
	order     []*entry
	dimension int
	firstID   int // 1, or 0 in files that count from there
}

var keyword = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9_]*)[\s;]*([:=]?)[\s;]*(.*?)[\s;]*$`)

func scanVRPLIB(r *reading, data []byte) (*vrplibFile, error) {
	f := &vrplibFile{reading: r, entries: map[string]*entry{}}
	content := string(data)
	number := r.numberReader(content)
	var section *entry
	at := 0
	for line := range strings.Lines(content) {
		at++
		if at%1024 == 0 && r.ctx.Err() != nil {
			return nil, r.ctx.Err()
		}
		line = strings.TrimFunc(line, unicode.IsSpace)
		if strings.HasPrefix(line, "#") {
			continue
		}
		if e := keywordOf(line, at); e != nil {
			if e.name == "EOF" {
				break
			}
			if err := f.add(e); err != nil {
				return nil, err
			}
			if section, line = nil, ""; strings.HasSuffix(e.name, "_SECTION") {
				section, line = e, e.value
			}
		}
		words := splitWords(line)
		if section == nil {
			if len(f.order) > 0 && len(words) > 0 && allNumbers(words) {
				return nil, fmt.Errorf("line %d: numbers outside any section, after %s", at, fault.Quote(f.order[len(f.order)-1].name))
			}
			continue
		}
		if len(words) > 0 {
			section.starts = append(section.starts, lineStart{len(section.numbers), at})
		}
		for _, word := range words {
			x, err := number(word)
			if err != nil {
				r.faults.Add(lineName(at), "%v", err)
			}
			section.numbers = append(section.numbers, x)
		}
	}
	return f, f.readDimension()
}

// keywordOf returns the key or section that a line starts, or nil.
func keywordOf(line string, at int) *entry {
	if line == "" || !unicode.IsLetter(rune(line[0])) {
		return nil
	}
	parts := keyword.FindStringSubmatch(line)
	if parts == nil {
		return nil
	}
	name := strings.ToUpper(parts[1])
	if name == "NAN" || name == "INF" || name == "INFINITY" {
		return nil
	}
	return &entry{name: name, line: at, value: parts[3]}
}

// add files an entry. A DIMENSION past the limit ends the scan before any section is stored.
func (f *vrplibFile) add(e *entry) error {
	const maxKeywords = 1000
	if first := f.entries[e.name]; first != nil && vrplibKeys[e.name] && e.name != "COMMENT" {
		return fmt.Errorf("line %d: %s was already given on line %d", e.line, e.name, first.line)
	}
	if len(f.order) == maxKeywords {
		return fmt.Errorf("line %d: more than %d keywords", e.line, maxKeywords)
	}
	f.entries[e.name], f.order = e, append(f.order, e)
	if e.name == "DIMENSION" {
		return f.readDimension()
	}
	return nil
}

func (f *vrplibFile) readDimension() error {
	e := f.entries["DIMENSION"]
	if e == nil {
		return fmt.Errorf("DIMENSION is missing")
	}
	n, err := strconv.ParseFloat(e.value, 64)
	if err != nil || !(n >= 1) || n != math.Trunc(n) {
		return fmt.Errorf("line %d: DIMENSION is %s, expected a whole number from 1", e.line, fault.Quote(e.value))
	}
	if n > fault.MaxLocations {
		return fmt.Errorf("line %d: DIMENSION %s exceeds the limit of %d locations", e.line, e.value, fault.MaxLocations)
	}
	f.dimension = int(n)
	return nil
}

// word returns a key's value in capitals, or "".
func (f *vrplibFile) word(key string) string {
	if e := f.entries[key]; e != nil {
		return strings.ToUpper(strings.Trim(e.value, `"`))
	}
	return ""
}

// number returns a key's value as a row of one number, if the key is there.
func (f *vrplibFile) number(key string) (row, bool) {
	e := f.entries[key]
	if e == nil {
		return row{}, false
	}
	x, err := f.numberReader(e.value)(e.value)
	if err != nil {
		f.faults.Add(lineName(e.line), "%s: %v", key, err)
	}
	return row{e.line, []float64{x}}, err == nil
}

// series is n things that a file numbers from first. key is the header key that counts them.
type series struct {
	noun, key string
	first, n  int
}

func (f *vrplibFile) nodes(n int) series { return series{"node", "DIMENSION", f.firstID, n} }

// table is tableOf for n nodes.
func (f *vrplibFile) table(name string, n, values int) []row {
	return f.tableOf(f.nodes(n), name, values)
}

// tableOf returns a section that has a row of id and values for each of a series, in the order of
// the ids. It returns nil if the section is absent or at fault.
func (f *vrplibFile) tableOf(s series, name string, values int) []row {
	e, n, width := f.entries[name], s.n, values+1
	if e == nil {
		return nil
	}
	if len(e.numbers) != n*width {
		f.faults.Add(lineName(e.line), "%s has %d numbers, and %d rows of %d need %d; see %s", name, len(e.numbers), n, width, n*width, s.key)
		return nil
	}
	rows, starts, ok := make([]row, n), e.starts, true
	for offset := 0; offset < len(e.numbers); offset += width {
		for len(starts) > 1 && starts[1].offset <= offset {
			starts = starts[1:]
		}
		w := row{starts[0].line, e.numbers[offset : offset+width]}
		i, known := f.position(s, w, 0)
		if known && rows[i].values != nil {
			f.faults.Add(w.place(), "%s %s is already on line %d", s.noun, w.id(0), rows[i].line)
			known = false
		}
		if ok = ok && known; known {
			rows[i] = w
		}
	}
	if !ok {
		return nil
	}
	return rows
}

// node turns an id in a row into a position below n.
func (f *vrplibFile) node(w row, column, n int) (int, bool) {
	return f.position(f.nodes(n), w, column)
}

func (f *vrplibFile) position(s series, w row, column int) (int, bool) {
	x := w.values[column] - float64(s.first)
	if x < 0 || x >= float64(s.n) || x != math.Trunc(x) {
		f.faults.Add(w.place(), "%s %s is not between %d and %d", s.noun, w.id(column), s.first, s.first+s.n-1)
		return 0, false
	}
	return int(x), true
}

// lines returns a section by its lines, for rows that differ in length.
func (e *entry) lines() []row {
	rows := make([]row, len(e.starts))
	for i, start := range e.starts {
		end := len(e.numbers)
		if i+1 < len(e.starts) {
			end = e.starts[i+1].offset
		}
		rows[i] = row{start.line, e.numbers[start.offset:end]}
	}
	return rows
}
