package engine

import (
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"reflect"
	"slices"

	"github.com/wirelet/wirelet/internal/inspect"
	"github.com/wirelet/wirelet/internal/seam"
)

// What a report shows at most.
const (
	shownBytes   = 400
	shownChanged = 120
	shownItems   = 50
	shownNodes   = 2000
)

// A report is what modules/inspector.js draws. Every value of the app's is text in it.
type report struct {
	Tree     []*nodeReport `json:"tree"`
	Unlisted int           `json:"unlisted"`
	Steps    []stepReport  `json:"steps"`
	Warnings []warning     `json:"warnings"`
}

// A nodeReport is a component, a For or an Observe. The tree is a list, in the order of the page.
type nodeReport struct {
	ID      int           `json:"id"`
	Depth   int           `json:"depth"`
	Name    string        `json:"name"`
	Note    string        `json:"note,omitempty"`
	Node    uint32        `json:"node"`
	Props   string        `json:"props,omitempty"`
	Renders int           `json:"renders"`
	Why     reasonReport  `json:"why"`
	Values  []valueReport `json:"values"`
	listed  map[any]bool
}

type valueReport struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Depth int    `json:"depth"`
}

type reasonReport struct {
	Text   string        `json:"text"`
	Change *changeReport `json:"change,omitempty"`
}

type changeReport struct {
	Name    string `json:"name"`
	Old     string `json:"old"`
	New     string `json:"new"`
	Action  string `json:"action,omitempty"`
	Place   string `json:"place,omitempty"`
	File    string `json:"file,omitempty"`
	Code    string `json:"code,omitempty"`
	Shared  bool   `json:"shared,omitempty"`
	Foreign bool   `json:"foreign,omitempty"`
}

type actionReport struct {
	Name    string          `json:"name"`
	Error   string          `json:"error,omitempty"`
	Changes []*changeReport `json:"changes"`
}

type renderReport struct {
	Tag   string       `json:"tag"`
	Part  string       `json:"part"`
	Count int          `json:"count"`
	Why   reasonReport `json:"why"`
}

type stepReport struct {
	ID      int            `json:"id"`
	Kind    string         `json:"kind"`
	Event   uint32         `json:"event"`
	Tag     string         `json:"tag"`
	Time    int64          `json:"time"`   // in Unix milliseconds
	Micros  int64          `json:"micros"` // how long it took
	Actions []actionReport `json:"actions"`
	Changes int            `json:"changes"`
	Renders []renderReport `json:"renders"`
	Bytes   int            `json:"bytes"`
	Failure string         `json:"failure,omitempty"`
	Travels bool           `json:"travels"`
	Undone  bool           `json:"undone"`
}

// serve answers the page's owner with a report, which it makes in the page's turn.
func (i *inspector) serve(w http.ResponseWriter, r *http.Request) {
	var made report
	done := make(chan error, 1)
	enqueue(i.page, &i.page.inbox.tasks, func() {
		done <- guard(func() error { made = i.report(); return nil })
	})
	select {
	case err := <-done:
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		_ = json.NewEncoder(w).Encode(made) // it fails only for a client that has gone
	case <-i.page.ctx.Done():
		w.WriteHeader(http.StatusNoContent) // a link has overtaken the request, which is no error
	case <-r.Context().Done():
	}
}

type reporter struct {
	*inspector
	report
	sources inspect.Sources
}

func (i *inspector) report() report {
	r := reporter{inspector: i, sources: inspect.Sources{}}
	for _, root := range i.page.tree.roots {
		r.region(root, nil)
	}
	for _, s := range i.steps {
		r.Steps = append(r.Steps, r.step(s))
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	r.Warnings = slices.Clone(i.warnings)
	return r.report
}

// region adds a region to the tree: as a node of its own, or as a part of the one around it.
func (r *reporter) region(at *region, around *nodeReport) {
	part, t := partOf(at), r.tallyOf(at)
	if part == "host" || part == "For" || part == "Observe" {
		around = r.node(at, around)
	}
	if part == "" || part == "Observe" || part == "row" {
		around.Renders += t.renders
	}
	if part == "" || part == "Observe" || part == "For" {
		around.Why = r.reason(t.why)
	}
	if at.relations != nil && len(r.Tree) < shownNodes {
		r.values(around, storeAccess.Reads(at.relations.reaction), 0)
	}
	for _, child := range at.children() {
		r.region(child, around)
	}
}

func (r *reporter) node(at *region, parent *nodeReport) *nodeReport {
	n := &nodeReport{ID: r.tallyOf(at).id, Name: partOf(at), Node: firstNode(&at.Fragment), listed: map[any]bool{}}
	if parent != nil {
		n.Depth = parent.Depth + 1
	}
	if len(r.Tree) >= shownNodes {
		r.Unlisted++
		return n
	}
	if r.Tree = append(r.Tree, n); n.Name == "For" {
		if n.Note = fmt.Sprintf("%d rows", len(at.children())); len(at.children()) == 1 {
			n.Note = "1 row"
		}
	}
	if in, isInstance := at.body.(*Instance); isInstance {
		n.Name = in.kind.Tag
		if row, isRow := rowOf(at); isRow {
			n.Note = "key " + inspect.Format(row, 40)
		}
		if held, has := in.props.(inspectedProps); has && !in.kind.Internal {
			if n.Props = inspect.Format(held.inspected(), shownBytes); n.Props == "{}" {
				n.Props = ""
			}
		}
	}
	return n
}

// rowOf returns the key of the row that a region stands directly in.
func rowOf(r *region) (key any, isRow bool) {
	if r.parent != nil {
		if rows, is := r.parent.body.(interface{ keyOf(*region) any }); is {
			return rows.keyOf(r.parent), true
		}
	}
	return nil, false
}

type inspectedProps interface{ inspected() any }

func (p *props[P]) inspected() any { return *p.current.Peek() }

func (r *reporter) values(n *nodeReport, reads []seam.Read, depth int) {
	for _, read := range reads {
		if n.listed[read.Source] || len(n.Values) >= shownItems || writes.isHandedDown(read.Source) {
			continue
		}
		if n.listed[read.Source] = true; read.Origin.Private {
			continue
		}
		name := r.name(read.Source, read.Name, read.Origin)
		if _, bare := read.Value.(bool); bare && read.Origin.Loads { // its answer is another value, of the same name
			name += " is loading"
		}
		n.Values = append(n.Values, valueReport{name, inspect.Format(asAppsValue(read.Name, read.Value), shownBytes), depth})
		r.values(n, read.Reads, depth+1)
	}
}

func (r *reporter) reason(why reason) reasonReport {
	if why.change == nil {
		return reasonReport{Text: why.text}
	}
	shown, tells := r.change(why.change.forApp())
	if !tells {
		return reasonReport{Text: "something changed inside " + shown.Name}
	}
	return reasonReport{why.text, shown}
}

// change also reports whether the change tells the developer anything. Wirelet's own bookkeeping does not.
func (r *reporter) change(c *change) (_ *changeReport, tells bool) {
	shown := &changeReport{Name: r.name(c.Source, c.Name, c.usage.origin), Action: c.action.name, Shared: c.usage.shared.Load()}
	before, after := asAppsValue(c.Name, c.Old), asAppsValue(c.Name, c.New)
	switch file, line := storeAccess.WrittenAt(c.Change); {
	case c.isHandedDown():
		shown.Name, before, after = "props", pointee(before), pointee(after)
	case file != "":
		shown.Place, shown.File = fmt.Sprintf("%s:%d", path.Base(file), line), file
		shown.Code, shown.Foreign = r.sources.Line(file, line), c.action.by != r.inspector
	}
	if _, counts := c.New.(uint64); counts && c.usage.origin.Private {
		shown.Name = "invalidations of " + shown.Name
	}
	if c.within("component/nav/") {
		shown.Shared = false
	}
	if shown.Old, shown.New = inspect.Difference(before, after, shownChanged); shown.Old != shown.New {
		return shown, !c.usage.origin.Private || c.usage.origin.File != ""
	}
	// The app has set an equal slice, say, or one that it changed in place.
	shown.New = "a new value that reads the same"
	return shown, c.byApp() || c.isHandedDown()
}

func pointee(pointer any) any {
	if v := reflect.ValueOf(pointer); v.Kind() == reflect.Pointer && !v.IsNil() {
		return v.Elem().Interface()
	}
	return nil
}

func (r *reporter) step(s *step) stepReport {
	shown := stepReport{
		ID: s.id, Kind: s.kind, Event: s.event, Tag: s.tag, Time: s.began.UnixMilli(), Micros: s.took.Microseconds(),
		Bytes: s.bytes, Failure: s.failure, Travels: len(s.own()) > 0, Undone: s.undone,
	}
	// Of another's action, only what made this page render is this page's business.
	actions := slices.Clone(s.actions)
	var foreign []*change
	for _, rendered := range s.renders {
		if c := rendered.why.change; c != nil && c.action.by != r.inspector && !slices.Contains(foreign, c) {
			foreign, actions = append(foreign, c), append(actions, &action{name: c.action.name, changes: []*change{c.forApp()}})
		}
		if len(shown.Renders) < shownItems {
			shown.Renders = append(shown.Renders, renderReport{rendered.tag, rendered.part, rendered.count, r.reason(rendered.why)})
		}
	}
	for _, a := range actions {
		room := max(shownItems-shown.Changes, 0)
		if room == 0 || len(shown.Actions) == shownItems {
			shown.Changes += len(a.changes)
			continue
		}
		told := actionReport{Name: a.name}
		if a.err != nil {
			told.Error = a.err.Error()
		}
		for _, c := range a.changes[:min(room, len(a.changes))] {
			if change, tells := r.change(c); tells {
				told.Changes = append(told.Changes, change)
			}
		}
		if shown.Changes += len(told.Changes) + max(len(a.changes)-room, 0); told.Name == "" && told.Error == "" && told.Changes == nil {
			continue
		}
		shown.Actions = append(shown.Actions, told)
	}
	return shown
}
