package form

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wirelet/wirelet/internal/field"
)

// A row has two names. "lines[1]" is its position, which changes when an earlier row
// is removed; a form's state and Errors use that. "lines[#2]" is its number, which stays;
// the markup uses that, so that a control, its focus and its events stay with their row.
//
// A row's number is its position, until a row of its slice is removed.

// A numbering holds the numbers of each slice that has lost a row, by the slice's name
// with positions. Once stored it is never changed. It is kept as JSON.
type numbering map[string]rowNumbers

// rowNumbers are those of a slice's first rows, in rising order. The rest count on from Next.
type rowNumbers struct {
	First []int `json:"first"`
	Next  int   `json:"next"`
}

func (r rowNumbers) at(position int) int {
	if position < len(r.First) {
		return r.First[position]
	}
	return r.Next + position - len(r.First)
}

func (r rowNumbers) positionOf(number int) (position int, present bool) {
	if number >= r.Next {
		return len(r.First) + number - r.Next, true
	}
	return slices.BinarySearch(r.First, number)
}

func (r rowNumbers) without(position int) rowNumbers {
	var next rowNumbers
	for i := range max(len(r.First), position+1) {
		if i != position {
			next.First = append(next.First, r.at(i))
		}
	}
	next.Next = r.at(max(len(r.First), position+1))
	return next
}

// skippingTo gives the row at a position a higher number, from which later rows count on.
func (r rowNumbers) skippingTo(position, number int) rowNumbers {
	next := rowNumbers{Next: number}
	for i := range position {
		next.First = append(next.First, r.at(i))
	}
	return next
}

func rowName(list string, number int) string { return list + "[#" + strconv.Itoa(number) + "]" }

// cutRow splits a name around its first row: the brackets that hold mark and some digits.
func cutRow(name, mark string) (before string, n int, after string, found bool) {
	for from := 0; ; {
		i := strings.Index(name[from:], "["+mark)
		if i < 0 {
			return name, 0, "", false
		}
		start := from + i
		from = start + 1 + len(mark)
		after = strings.TrimLeft(name[from:], "0123456789")
		if n, err := strconv.Atoi(name[from : len(name)-len(after)]); err == nil && strings.HasPrefix(after, "]") {
			return name[:start], n, after[1:], true
		}
	}
}

// byPosition turns the numbers in a name into positions. It reports false for a row that has been removed.
func (n numbering) byPosition(t reflect.Type, name string) (_ string, present bool) {
	placed := ""
	for {
		before, number, after, found := cutRow(name, "#")
		if !found {
			return placed + name, true
		}
		list, err := field.Find(t, placed+before)
		if err != nil {
			return placed + name, true
		}
		position, present := n[list.Name].positionOf(number)
		if !present {
			return "", false
		}
		placed, name = list.Row(position), after
	}
}

// byNumber turns the positions in a path's name into numbers.
func (n numbering) byNumber(t reflect.Type, name string) string {
	placed, numbered := "", ""
	for {
		before, position, after, found := cutRow(name, "")
		if !found {
			return numbered + name
		}
		brackets := name[len(before) : len(name)-len(after)]
		placed, numbered, name = placed+before, numbered+before, after
		if list, err := field.Find(t, placed); err == nil && field.IsList(list.Type) {
			numbered += "[#" + strconv.Itoa(n[placed].at(position)) + "]"
		} else {
			numbered += brackets // a part of a form tag
		}
		placed += brackets
	}
}

// follow returns what a path's name from an earlier numbering is in this one.
func (n numbering) follow(t reflect.Type, earlier numbering, name string) (_ string, present bool) {
	if len(n)+len(earlier) == 0 {
		return name, true
	}
	return n.byPosition(t, earlier.byNumber(t, name))
}

// afterRemoval returns what a name is once a row has been removed from a slice. It reports false for a name in that row.
func afterRemoval(list field.Path, removed int, name string) (_ string, present bool) {
	rest, inList := strings.CutPrefix(name, list.Name)
	before, position, after, found := cutRow(rest, "")
	if !inList || !found || before != "" || position < removed {
		return name, true
	}
	return list.Row(position-1) + after, position != removed
}

// renamed returns m with its names changed, and without those that are no longer present.
func renamed[M ~map[string]V, V any](m M, rename func(string) (string, bool)) M {
	own := make(M, len(m))
	for name, value := range m {
		if name, present := rename(name); present {
			own[name] = value
		}
	}
	return own
}

// spelled is the one spelling of a name that has led to path, with the rows that name gives by number still so.
func spelled(path field.Path, name string) string {
	own, rest := "", path.Name
	for strings.Contains(name, "[#") {
		_, name, _ = strings.Cut(name, "[")
		before, after, found := strings.Cut(rest, "[")
		if !found {
			break
		}
		if own, rest = own+before+"[", after; strings.HasPrefix(name, "#") && !strings.HasPrefix(rest, "#") {
			own += "#"
		}
	}
	return own + rest
}
