package form

import (
	"slices"
	"sync"

	"github.com/wirelet/wirelet/internal/field"
)

// moments knows which times have a control for their date and another for their clock. Such a time needs both, or neither.
type moments struct{ dates, clocks sync.Map } // each holds a field.Path by its name

func (m *moments) note(path field.Path, kind string) {
	switch kind {
	case "date":
		m.dates.Store(path.Name, path)
	case "time":
		m.clocks.Store(path.Name, path)
	}
}

// sparingTheDate makes an emptied clock a problem, where it would empty the date beside it too.
func (m *moments) sparingTheDate(value any, d draft) draft {
	if _, dated := m.dates.Load(d.path.Name); dated && d.kind == "time" && slices.Equal(d.texts, []string{""}) && hasDate(value, d.path) {
		d.texts, d.problem = nil, "Enter a time, or empty the date."
	}
	return d
}

func (m *moments) withMissingDates(value any, problems Errors) Errors {
	for name, stored := range m.clocks.Range {
		path := stored.(field.Path)
		if _, dated := m.dates.Load(name); dated && slices.Contains(path.Format(value, "date"), noDate) {
			problems[path.Name] = "Enter a date."
		}
	}
	return problems
}

// noDate is the date of a time that has only been given its clock.
const noDate = "0000-01-01"

func hasDate(value any, path field.Path) bool {
	return slices.ContainsFunc(path.Format(value, "date"), func(text string) bool { return text != "" && text != noDate })
}
