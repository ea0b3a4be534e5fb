package engine

import (
	"context"
	"reflect"
	"slices"

	"github.com/a-h/templ"
)

// A Template is a component with its default props, to be embedded in a page
// that Wirelet did not render.
type Template interface {
	Kind() *Kind
	// Props returns a copy of the props, which can be set.
	Props() reflect.Value
	root(props reflect.Value) Root
}

func (u *use[P]) Kind() *Kind { return u.definition.Kind }

func (u *use[P]) Props() reflect.Value {
	props := u.props
	return reflect.ValueOf(&props).Elem()
}

func (u *use[P]) root(props reflect.Value) Root {
	// With children, { children... } becomes a slot for the page's own.
	return Root{u.definition.Kind, &given[P]{&use[P]{u.definition, *props.Addr().Interface().(*P)}, templ.NopComponent}}
}

// Embed mounts a root whose host is the element of that number in the client's
// page. If slotted, the element has children, which take a shadow root to show.
func (p *Page) Embed(ctx context.Context, t Template, props reflect.Value, number int, slotted bool) (*Instance, error) {
	root := t.root(props)
	r := &region{position: &position{page: p, ctx: ctx, identity: identity{kind: root.kind, ordinal: number}, keyed: true}}
	r.body = root.child.start(r)
	r.instance.shadow = r.instance.shadow || slotted
	if err := p.mount(r, root, nil); err != nil {
		return nil, err
	}
	if p.client.attached {
		p.queueRepair(repair{r, -number})
	}
	return r.instance, nil
}

// Embedded reports whether the host element is another page's, which then owns its attributes.
func (in *Instance) Embedded() bool {
	return in.region.parent == nil && in.region.identity.ordinal != 0
}

// Give gives an embedded component other props.
func (in *Instance) Give(t Template, props reflect.Value) { t.root(props).child.resume(in.region) }

// Remove unmounts an embedded component.
func (in *Instance) Remove() {
	p := in.page
	p.tree.roots = slices.DeleteFunc(p.tree.roots, func(r *region) bool { return r == in.region })
	p.tree.document.Remove(&in.region.Fragment)
	p.unmount(in.region)
}
