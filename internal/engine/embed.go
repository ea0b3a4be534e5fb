package engine

import (
	"context"
	"reflect"
	"slices"

	"github.com/a-h/templ"
)

// A Template is a component with props to start from, for a page that is not
// Wirelet's to place.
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
	r := &region{scope: &scope{page: p, ctx: ctx, identity: identity{kind: root.kind, turn: number}, keyed: true}}
	r.body = root.child.start(r)
	r.instance.shadow = r.instance.shadow || slotted
	if err := p.mount(r); err != nil {
		return nil, err
	}
	if p.attached {
		p.extras().repairs = append(p.extras().repairs, repair{r, -number})
	}
	return r.instance, nil
}

// Embedded reports whether the host element is another page's, which then owns its attributes.
func (in *Instance) Embedded() bool { return in.host.parent == nil && in.host.identity.turn != 0 }

// Give gives an embedded component other props.
func (in *Instance) Give(t Template, props reflect.Value) { t.root(props).child.resume(in.host) }

// Remove unmounts an embedded component.
func (in *Instance) Remove() {
	p := in.page
	p.roots = slices.DeleteFunc(p.roots, func(r *region) bool { return r == in.host })
	p.document.Remove(&in.host.Fragment)
	p.unmount(in.host)
}
