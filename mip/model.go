// Package mip is a sparse linear model and a small interface to the libraries that solve it.
package mip

// Model minimises the cost of its columns subject to its rows. Absent limits are ±Inf.
type Model struct {
	Columns []Column
	Rows    []Row
}

// Column is a variable with its coefficients, at most one for each row.
type Column struct {
	Name         string // only for written files
	Cost         float64
	Lower, Upper float64
	Integer      bool
	Entries      []Entry // indexed by row
}

// Row limits a weighted sum of columns.
type Row struct {
	Name         string // only for written files
	Lower, Upper float64
}

// Entry is a coefficient at a row or column index.
type Entry struct {
	Index int
	Value float64
}

// AddColumn appends a column and returns its index.
func (m *Model) AddColumn(column Column) int {
	m.Columns = append(m.Columns, column)
	return len(m.Columns) - 1
}

// AddRow appends a row over existing columns and returns its index. Repeated columns add up.
func (m *Model) AddRow(row Row, terms ...Entry) int {
	index := len(m.Rows)
	m.Rows = append(m.Rows, row)
	for _, term := range terms {
		column := &m.Columns[term.Index]
		if last := len(column.Entries) - 1; last >= 0 && column.Entries[last].Index == index {
			column.Entries[last].Value += term.Value
			continue
		}
		column.Entries = append(column.Entries, Entry{index, term.Value})
	}
	return index
}
