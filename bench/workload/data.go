// Package workload holds what every server of the benchmark shows, and its Wirelet components.
package workload

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/a-h/templ"
)

// paragraph is the counter's fixed text. It is written as it is, like text that stands in a template.
var paragraph = templ.Raw(strings.Repeat("The quick brown fox jumps over the lazy dog, and the page stays still. ", 29)[:2048])

// The sizes of the table and the board.
const (
	TableRows = 1000
	BoardRows = 20
)

// A Row is a row of the table or the board.
type Row struct {
	ID       int
	Label    string
	Selected bool
}

func (r Row) key() int { return r.ID }

var (
	adjectives = strings.Fields("handsome expensive important adorable elegant helpful unsightly inexpensive")
	nouns      = strings.Fields("keyboard sandwich cookie notebook cupboard lantern pumpkin")
)

// NewRow returns the row with an id.
func NewRow(id int) Row {
	return Row{ID: id, Label: fmt.Sprintf("item %d %s %s", id, adjectives[id%len(adjectives)], nouns[id%len(nouns)])}
}

// Rows returns the rows with ids 1 to n.
func Rows(n int) []Row {
	rows := make([]Row, n)
	for i := range rows {
		rows[i] = NewRow(i + 1)
	}
	return rows
}

// Operations lists what the buttons above a table do. Those up to "clear" have targets.
var Operations = strings.Fields("create edit-one edit-tenth select swap remove prepend append clear reverse shuffle")

// Apply changes the rows by an operation, and returns them. size is how many rows "create" makes.
func Apply(operation string, rows []Row, size int) []Row {
	middle := len(rows)/2 - 1
	switch operation {
	case "create":
		return Rows(size)
	case "clear":
		return nil
	case "prepend":
		return slices.Insert(rows, 0, NewRow(size+1))
	case "append":
		return append(rows, NewRow(size+1))
	case "edit-one":
		rows[middle].Label = Edited(rows[middle].Label)
	case "edit-tenth":
		for i := 0; i < len(rows); i += 10 {
			rows[i].Label = Edited(rows[i].Label)
		}
	case "select":
		return Select(rows, rows[middle].ID)
	case "swap":
		rows[1], rows[len(rows)-2] = rows[len(rows)-2], rows[1]
	case "remove":
		return slices.Delete(rows, middle, middle+1)
	case "reverse":
		slices.Reverse(rows)
	case "shuffle":
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	return rows
}

// Edited appends " !!!" to a label. So that a label edited thousands of times
// stays the size of one, it takes the marks away again once there are eight.
func Edited(label string) string {
	if short, long := strings.CutSuffix(label, strings.Repeat(" !!!", 8)); long {
		return short
	}
	return label + " !!!"
}

// Select selects one of the rows, and returns them.
func Select(rows []Row, id int) []Row {
	for i := range rows {
		rows[i].Selected = rows[i].ID == id
	}
	return rows
}

// Written returns the board after its write number n.
func Written(rows []Row, n int) []Row {
	rows = slices.Clone(rows)
	rows[BoardRows/2].Label = fmt.Sprintf("write %d", n)
	return rows
}
