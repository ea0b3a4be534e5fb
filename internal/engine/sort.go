package engine

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// The rows of a sortable list are named by a hash of their key. So a name follows its row from one list to
// another, and into another session, and a client can name only rows that its page shows.

// RowAttribute holds that name.
const RowAttribute = "data-live-key"

// A Sorter is the Handler of a list whose rows can be dragged. The page calls Moved in place of Handle.
type Sorter interface {
	Handler
	// Group is the same for lists that exchange rows. It is empty for a list that keeps its own.
	Group() string
	// Takes reports whether a key is of the type that the list's rows have.
	Takes(key any) bool
	// Moved is given the row's key, and its neighbours' or nil.
	Moved(ctx context.Context, key, previous, next any) error
}

// A sortedRow is a row, with its list: a mark in the markup of a region.
type sortedRow struct {
	key    any
	sorter Sorter
	owner  *region
	mark   int
}

// sortedRowOf finds the row that a region renders directly into a sortable list. Its key is nil if no key of the right type stands between them.
func sortedRowOf(r *region) (row sortedRow, hasKeys bool) {
	var keys []any
	for ; r.parent != nil && r.parseContext.InList() && row.sorter == nil; r = r.parent {
		if key, has := r.key(); has {
			keys = append(keys, key)
		} else if props, has := r.identity.key.(propsKey); has {
			keys = append(keys, props.props)
		}
		if mark, found := r.parseContext.ListMark(); found {
			row.sorter, _ = r.parent.handlers.at(mark).(Sorter)
			row.owner, row.mark = r.parent, mark
		}
	}
	if row.sorter != nil {
		if i := slices.IndexFunc(keys, row.sorter.Takes); i >= 0 {
			row.key = keys[i]
		}
	}
	return row, len(keys) > 0
}

func (p *Page) nameOf(row sortedRow) string {
	text, whole := appendPlain(fmt.Appendf(slices.Clone(p.settings.SignatureKey), "row %q", row.sorter.Group()), reflect.ValueOf(row.key))
	if !whole {
		text = append(text, letters(hashOf(0, row.key))...)
	}
	sum := sha256.Sum256(text)
	return base64.RawURLEncoding.EncodeToString(sum[:signatureBytes])
}

// placeForName returns where the name of the first tag that shows something ends in markup, or -1.
func placeForName(markup []byte) int {
	if bytes.HasPrefix(markup, []byte("<li ")) || bytes.HasPrefix(markup, []byte("<tr ")) { // most rows need no tokenizer
		return len("<li")
	}
	tokens := html.NewTokenizer(bytes.NewReader(markup))
	for at := 0; ; at += len(tokens.Raw()) {
		switch tokens.Next() {
		case html.ErrorToken:
			return -1
		case html.StartTagToken, html.SelfClosingTagToken:
			switch name, _ := tokens.TagName(); string(name) {
			case "link", "style", "script": // a component with no element of its own may start with its stylesheet
			case "template":
				return -1
			default:
				return at + bytes.IndexAny(markup[at:], " \t\n\f\r/>")
			}
		default:
		}
	}
}

// nameRow gives the first element of a row's markup the row's name.
//
//go:noinline
func (p *Page) nameRow(r *region, markup *bytes.Buffer) {
	at := placeForName(markup.Bytes())
	if at < 0 {
		return
	}
	row, hasKeys := sortedRowOf(r)
	if row.key == nil {
		if hasKeys && p.settings.Development {
			p.warn(r, "this row cannot be dragged, because its key is not of the type that the handler of on.Sort takes: "+
				"the K of the handler's on.Move[K] must be the type of the key given to For or Key")
		}
		return
	}
	rest := bytes.Clone(markup.Bytes()[at:])
	markup.Truncate(at)
	markup.WriteString(" " + RowAttribute + `="` + p.nameOf(row) + `"`)
	markup.Write(rest)
}

// moveOf returns the handler of one move. It is nil if the page no longer shows the row in any list that it can leave for this one.
//
//go:noinline
func (p *Page) moveOf(sorter Sorter, m *wire.Message) Handler {
	var name string
	var previous, next []string // the nearest first
	if err := json.Unmarshal(m.Payload, &[3]any{&name, &previous, &next}); err != nil {
		return Plain(func(context.Context) error {
			return fmt.Errorf("%w: the event does not carry a move: %w", wire.ErrMalformed, err)
		})
	}
	var key any
	listed := map[string]any{}
	owner, marks := p.find(m.Node)
	for _, root := range p.tree.roots {
		root.walk(func(r *region) {
			row, _ := sortedRowOf(r)
			here := row.owner == owner && slices.Contains(marks, row.mark)
			if row.key == nil || !sorter.Takes(row.key) || !here && (sorter.Group() == "" || sorter.Group() != row.sorter.Group()) {
				return
			}
			if own := p.nameOf(row); own == name {
				key = row.key
			} else if here {
				listed[own] = row.key
			}
		})
	}
	if key == nil || owner == nil {
		return nil
	}
	nearest := func(names []string) any {
		if i := slices.IndexFunc(names, func(name string) bool { return listed[name] != nil }); i >= 0 {
			return listed[names[i]]
		}
		return nil
	}
	return Plain(func(ctx context.Context) error { return sorter.Moved(ctx, key, nearest(previous), nearest(next)) })
}
