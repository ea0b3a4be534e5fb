package engine

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/webform"
	"github.com/wirelet/wirelet/internal/wire"
)

// A regionTree is what a page shows.
type regionTree struct {
	roots    []*region
	document fragment.Page // numbers the nodes, and records their changes
	bytes    int           // see Bytes
}

// A Root is a component that no other encloses.
type Root struct {
	kind  *Kind
	child child
}

// Tag is the root's tag.
func (r Root) Tag() string { return r.kind.Tag }

// A Stage decides what becomes of the roots that a handler renders.
type Stage interface {
	Render(ctx context.Context, w io.Writer, root Root) error
	// Warn logs a warning for the developer, in development mode.
	Warn(message string)
	// Flash reports whether the handler is still running, and if so takes a flash from it or from a component.
	Flash(f Flash, byComponent bool) (taken bool, err error)
}

// StageKey is the context key of a Stage.
type StageKey struct{}

// DefaultDepth is how deep components may nest unless a server says otherwise.
const DefaultDepth = 256

func stageOf(ctx context.Context) Stage {
	if in := Of(ctx); in != nil {
		return Inert{in.page.env, in.page.settings}
	}
	if stage, found := ctx.Value(StageKey{}).(Stage); found {
		return stage
	}
	return Inert{plainEnvironment{}, &Settings{MaxDepth: DefaultDepth}}
}

// Inert is the Stage where a root is rendered once, and unmounted.
type Inert struct {
	Environment Environment
	Settings    *Settings
}

// neverWoken is an Environment that ignores new work, for a page that renders once.
type neverWoken struct{ Environment }

func (neverWoken) Wake() {}

// Render writes the root's markup.
func (i Inert) Render(ctx context.Context, w io.Writer, root Root) error {
	p := New(neverWoken{i.Environment}, i.Settings, "")
	defer p.Close()
	defer context.AfterFunc(ctx, p.Cancel)()
	fragments := FragmentsOf(ctx)
	selecting := fragments != nil && !fragments.Active
	if selecting {
		ensure(&p.extensions).fragments = fragments
	}
	if err := p.Mount(ctx, root); err != nil {
		return err
	}
	html := webform.GuardPasswords(fragment.AppendStatic(nil, &p.tree.roots[0].Fragment))
	if selecting {
		w, html = fragments.W, selected(html)
	}
	_, err := w.Write(html)
	return err
}

// Warn passes a warning to the environment, in development mode.
func (i Inert) Warn(message string) {
	if i.Settings.Development {
		i.Environment.Warn(message)
	}
}

// Flash takes no flash.
func (Inert) Flash(Flash, bool) (bool, error) { return false, nil }

// plainEnvironment serves components that are rendered with no server at all.
type plainEnvironment struct{}

func (plainEnvironment) Wake()                         {}
func (plainEnvironment) Warn(string)                   {}
func (plainEnvironment) Connected() bool               { return false }
func (plainEnvironment) Refuse(string, ...any)         {}
func (plainEnvironment) Handling(*Kind)                {}
func (plainEnvironment) EventID(uint32, string) string { return "" }
func (plainEnvironment) Seal(Purpose, []byte) string   { return "" }
func (plainEnvironment) AssetURL(name string) string   { return "?wirelet=" + name }

func (plainEnvironment) Report(ctx context.Context, f Failure) {
	slog.ErrorContext(ctx, "wirelet: "+string(f.Phase)+" failed", "tag", f.Tag, "error", f.Err)
}

// mounting is the state of a root's first render.
type mounting struct {
	root    *region
	failure error
	link    *linkRoot // set if it is a link's
	tagged  bool      // the root's first tag has been seen
}

// checkFirstTag looks for the first tag under a root. If that is a table row or the like,
// the root stands directly in a table of the page's own, which would eject its host.
func (m *mounting) checkFirstTag(r *region, output *renderOutput) {
	if m == nil || m.tagged || r == m.root {
		return
	}
	if _, isInstance := r.body.(*Instance); isInstance {
		return
	}
	var inTable bool
	m.tagged, inTable = fragment.StartsInTable(output.markup.Bytes())
	if s := r.page.shared(); s != nil {
		s.draft.inTable = inTable
	} else if inTable && m.root.instance.hasHost() {
		m.root.instance.dropsHost = true
		r.page.redo(m.root)
	}
}

// Mount sets up a root and renders it whole. If that fails, nothing of it stays.
func (p *Page) Mount(ctx context.Context, root Root) error {
	p.tree.document.Nonce = templ.GetNonce(ctx)
	return p.mount(p.newRoot(ctx, root), root, nil)
}

// Nonce is the one that the page's components render.
func (p *Page) Nonce() string { return p.tree.document.Nonce }

func (p *Page) newRoot(ctx context.Context, root Root) *region {
	return &region{position: &position{page: p, ctx: context.WithoutCancel(ctx), identity: identity{kind: root.kind}}}
}

// mount starts a root's region, unless that has been done, and renders it. link is nil unless the root is a link's.
func (p *Page) mount(r *region, root Root, link *linkRoot) error {
	m := &mounting{root: r, link: link}
	p.rendering.mounting = m
	defer func() { p.rendering.mounting = nil }()
	if r.body == nil {
		r.body = root.child.start(r)
	}
	m.tagged = r.instance.Embedded() || r.instance.region != r
	p.render(r)
	if m.failure == nil {
		p.Settle()
	}
	if m.failure != nil {
		p.unmount(r)
		return m.failure
	}
	if link == nil {
		p.tree.roots = append(p.tree.roots, r)
	}
	return nil
}

// Bytes estimates the memory that the page holds, from the markup that it shows.
func (p *Page) Bytes() int { return p.tree.bytes }

// AppendRoot appends the markup of a root, by its place in the order of mounting, with extra attributes on its first element.
func (p *Page) AppendRoot(dst []byte, root int, extra string) []byte {
	p.events.index = nil
	return p.tree.document.AppendHTML(dst, &p.tree.roots[root].Fragment, extra)
}

// ArrangeRoots puts the roots in the order that they have in the document, given
// as their places in the order of mounting. Those that are not named go last.
func (p *Page) ArrangeRoots(order []int) {
	mounted, arranged := p.tree.roots, make([]*region, 0, len(p.tree.roots))
	for _, i := range order {
		if i >= 0 && i < len(mounted) && mounted[i] != nil {
			arranged, mounted[i] = append(arranged, mounted[i]), nil
		}
	}
	p.tree.roots = slices.Concat(arranged, slices.DeleteFunc(mounted, func(r *region) bool { return r == nil }))
}

// SendRoots has the next patch carry every root, for a client that still shows
// the page of a previous session. It returns their tags.
func (p *Page) SendRoots() []string {
	tags := make([]string, len(p.tree.roots))
	for i, root := range p.tree.roots {
		p.queueRepair(repair{root, -cmp.Or(root.identity.ordinal, i+1)})
		if tags[i] = "template"; root.instance.hasHost() {
			tags[i] = root.instance.kind.Tag
		}
	}
	return tags
}

// A repair is a region to send whole, for the client to merge into what it has.
type repair struct {
	region *region
	target int // negative for a root, by its number; zero for the region's own first node
}

// Repair has the next patch carry the whole of the component that a node is in,
// because the client found the node changed by someone else.
func (p *Page) Repair(node uint32) {
	r, _ := p.find(node)
	for _, v := range p.viewers() {
		if n := v.Numbering(); n != nil && !v.region.dead && n.Source(node) != 0 {
			r = v.region
		}
	}
	if r == nil {
		return
	}
	p.sendAgain(r).Warn("the browser's DOM is not what was rendered, so the component is sent again. A script, an extension or a " +
		"translator changed it, or the browser repaired markup that spans components, such as a block inside a <p>")
}

// sendAgain has the next patch carry the nearest component around a region that the client can merge, and returns it.
func (p *Page) sendAgain(r *region) *Instance {
	in := r.enclosing()
	for !in.hasHost() && in.region.parent != nil {
		in = in.region.parent.enclosing()
	}
	if !slices.ContainsFunc(ensure(&p.outgoing).repairs, func(r repair) bool { return r.region == in.region }) {
		p.queueRepair(repair{region: in.region})
	}
	return in
}

func (p *Page) queueRepair(r repair) {
	o := ensure(&p.outgoing)
	o.repairs = append(o.repairs, r)
}

func (p *Page) sendRepairs() {
	if p.outgoing == nil || len(p.outgoing.repairs) == 0 {
		return
	}
	repairs := p.outgoing.repairs
	p.outgoing.repairs, p.events.index = nil, nil
	p.Load(wire.ModuleMerge)
	slices.SortStableFunc(repairs, func(a, b repair) int { return a.region.depth - b.region.depth })
	first := p.tree.document.NextNode()
	for _, r := range repairs {
		if r.target == 0 {
			r.target = int(firstNode(&r.region.Fragment))
		}
		if r.region.dead || r.target >= int(first) { // gone, or just sent with an ancestor
			continue
		}
		r.region.walk(p.retire)
		p.tree.document.Send(&r.region.Fragment, r.target)
	}
}

// Refresh renders everything again, for templates whose text has changed.
func (p *Page) Refresh() {
	for _, root := range p.tree.roots {
		root.walk(p.force)
	}
	for _, v := range p.viewers() {
		shared := v.shared.page
		enqueue(shared, &shared.inbox.tasks, shared.Refresh)
	}
}
