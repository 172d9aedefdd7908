package formats

import (
	"bytes"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/routeweave/models"
)

// WriteProblem writes a problem as JSON, with about one location, stop or matrix row a line.
func WriteProblem(w io.Writer, problem *models.Problem) error {
	compact, err := problem.MarshalJSON()
	if err != nil {
		return err
	}
	return writeJSON(w, compact)
}

// WritePlan writes a plan as JSON, with about one visit a line.
func WritePlan(w io.Writer, plan *models.Plan) error {
	compact, err := plan.MarshalJSON()
	if err != nil {
		return err
	}
	return writeJSON(w, compact)
}

func writeJSON(w io.Writer, compact []byte) error {
	var out bytes.Buffer
	if err := layOut(&out, compact, 0); err != nil {
		return err
	}
	out.WriteByte('\n')
	_, err := out.WriteTo(w)
	return err
}

// layOut keeps a value on one line if it is short or flat, and otherwise gives each entry a line.
func layOut(out *bytes.Buffer, value jsontext.Value, depth int) error {
	const shortLine = 140
	nested := (value[0] == '{' || value[0] == '[') && bytes.ContainsAny(value[1:], "[{")
	if depth > 0 && (len(value) <= shortLine || !nested) {
		if value[0] == '{' || nested {
			value = value.Clone()
			if err := value.Format(jsontext.SpaceAfterColon(true), jsontext.SpaceAfterComma(true)); err != nil {
				return err
			}
		}
		out.Write(value)
		return nil
	}
	in := jsontext.NewDecoder(bytes.NewBuffer(value))
	if _, err := in.ReadToken(); err != nil {
		return err
	}
	out.WriteByte(value[0])
	for separator := "\n"; in.PeekKind() != '}' && in.PeekKind() != ']'; separator = ",\n" {
		out.WriteString(separator + strings.Repeat("  ", depth+1))
		entry, err := in.ReadValue()
		if err == nil && value[0] == '{' {
			out.WriteString(string(entry) + ": ")
			entry, err = in.ReadValue()
		}
		if err != nil {
			return err
		}
		if err := layOut(out, entry, depth+1); err != nil {
			return err
		}
	}
	out.WriteString("\n" + strings.Repeat("  ", depth))
	out.WriteByte(value[len(value)-1])
	return nil
}
