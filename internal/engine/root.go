package engine

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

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
	// Warn teaches the developer, in development mode.
	Warn(message string)
}

// StageKey is the context key of a Stage.
type StageKey struct{}

// DefaultDepth is how deep components may nest unless a server says otherwise.
const DefaultDepth = 256

func stageOf(ctx context.Context) Stage {
	if in := Of(ctx); in != nil {
		return Inert{in.page.host, in.page.settings}
	}
	if stage, found := ctx.Value(StageKey{}).(Stage); found {
		return stage
	}
	return Inert{plainHost{}, &Settings{MaxDepth: DefaultDepth}}
}

// Inert is the Stage where a root is rendered once, and unmounted.
type Inert struct {
	Host     Host
	Settings *Settings
}

type asleep struct{ Host }

func (asleep) Wake() {}

// Render writes the root's markup.
func (i Inert) Render(ctx context.Context, w io.Writer, root Root) error {
	p := New(asleep{i.Host}, i.Settings, "")
	defer p.Close()
	defer context.AfterFunc(ctx, p.Cancel)()
	if err := p.Mount(ctx, root); err != nil {
		return err
	}
	_, err := w.Write(fragment.AppendStatic(nil, &p.roots[0].Fragment))
	return err
}

// Warn passes a warning to the host, in development mode.
func (i Inert) Warn(message string) {
	if i.Settings.Development {
		i.Host.Warn(message)
	}
}

// plainHost serves components that are rendered with no server at all.
type plainHost struct{}

func (plainHost) Wake()                       {}
func (plainHost) Warn(string)                 {}
func (plainHost) Seal(Purpose, []byte) string { return "" }
func (plainHost) AssetURL(name string) string { return "?wirelet=" + name }

func (plainHost) Report(ctx context.Context, f Failure) {
	slog.ErrorContext(ctx, "wirelet: "+string(f.Phase)+" failed", "tag", f.Tag, "error", f.Err)
}

// mounting is the state of a root's first render.
type mounting struct {
	root    *region
	failure error
	tagged  bool // the root's first tag has been seen
}

// see looks for the first tag under a root. If that is a table row or the like,
// the root stands directly in a table of the page's own, which would eject its host.
func (m *mounting) see(r *region, s *sheet) {
	if m == nil || m.tagged || r == m.root {
		return
	}
	if _, isHost := r.body.(*Instance); isHost {
		return
	}
	var inTable bool
	if m.tagged, inTable = fragment.StartsInTable(s.markup.Bytes()); inTable && m.root.instance.hasHost() {
		m.root.instance.dropsHost = true
		r.page.force(m.root)
	}
}

// Mount sets up a root and renders it whole. If that fails, nothing of it stays.
func (p *Page) Mount(ctx context.Context, root Root) error {
	p.nonce = templ.GetNonce(ctx)
	r := &region{scope: &scope{page: p, ctx: context.WithoutCancel(ctx), identity: identity{kind: root.kind}}}
	r.body = root.child.start(r)
	return p.mount(r)
}

func (p *Page) mount(r *region) error {
	m := &mounting{root: r, tagged: r.instance.Embedded()}
	p.mounting = m
	defer func() { p.mounting = nil }()
	p.render(r)
	if m.failure == nil {
		p.Settle()
	}
	if m.failure != nil {
		p.unmount(r)
		return m.failure
	}
	p.roots = append(p.roots, r)
	return nil
}

// Bytes estimates the memory that the page holds, from the markup that it shows.
func (p *Page) Bytes() int { return p.bytes }

// AppendHTML appends the markup of the root mounted last, with extra attributes on its first element.
func (p *Page) AppendHTML(dst []byte, extra string) []byte {
	p.index = nil
	return p.document.AppendHTML(dst, &p.roots[len(p.roots)-1].Fragment, extra)
}

// SendRoots has the next patch carry every root, for a client that shows an
// earlier life of the page. It returns their tags.
func (p *Page) SendRoots() []string {
	tags := make([]string, len(p.roots))
	for i, root := range p.roots {
		p.extras().repairs = append(p.extras().repairs, repair{root, -cmp.Or(root.identity.turn, i+1)})
		if tags[i] = "template"; root.instance.hasHost() {
			tags[i] = root.instance.kind.Tag
		}
	}
	return tags
}

type repair struct {
	host   *region
	target int
}

// Repair has the next patch carry the whole of the component that a node is in,
// because the client found the node changed by someone else.
func (p *Page) Repair(node uint32) {
	r, _ := p.find(node)
	if r == nil {
		return
	}
	in := r.enclosing()
	for !in.hasHost() && in.host.parent != nil {
		in = in.host.parent.enclosing()
	}
	in.Warn("the browser's DOM is not what was rendered, so the component is sent again. A script, an extension or a " +
		"translator changed it, or the browser repaired markup that spans components, such as a block inside a <p>")
	if x := p.extras(); !slices.ContainsFunc(x.repairs, func(r repair) bool { return r.host == in.host }) {
		x.repairs = append(x.repairs, repair{host: in.host})
	}
}

func (p *Page) sendRepairs() {
	if p.rare == nil || len(p.rare.repairs) == 0 {
		return
	}
	repairs := p.rare.repairs
	p.rare.repairs, p.index = nil, nil
	p.Load(wire.ModuleMerge)
	slices.SortStableFunc(repairs, func(a, b repair) int { return a.host.depth - b.host.depth })
	first := p.document.NextNode()
	for _, r := range repairs {
		if r.target == 0 {
			r.target = int(firstNode(&r.host.Fragment))
		}
		if r.host.dead || r.target >= int(first) { // gone, or just sent with an ancestor
			continue
		}
		r.host.walk(p.retire)
		p.document.Send(&r.host.Fragment, r.target)
	}
}

// Refresh renders everything again, for templates whose text has changed.
func (p *Page) Refresh() {
	for _, root := range p.roots {
		root.walk(p.force)
	}
}
