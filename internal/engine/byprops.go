package engine

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// A propsKey is the key of a component whose Kind is ByProps: its props.
type propsKey struct{ props any }

// CheckProps says why props cannot tell one instance from another, if they cannot.
func CheckProps(props any) (err error) {
	const fix = "give it props that == can compare, such as an id or a pointer, or make it with component.Define"
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("its props cannot be compared (%v): %s", problem, fix)
		}
	}()
	if same := props; same != props {
		return errors.New("its props hold a NaN, which equals nothing: " + fix)
	}
	return nil
}

// key returns what tells a use from others at the same place, or nil. Props that cannot be compared fail in setup.
func (u *use[P]) key() any {
	if !u.definition.ByProps {
		return nil
	}
	if props := any(u.props); CheckProps(props) == nil {
		return propsKey{props}
	}
	return nil
}

// Placed names the component and, unless it is a root, where its author placed it.
func (in *Instance) Placed() string {
	if s := in.region.site; s != nil {
		return in.kind.Tag + " (" + s.String() + ")"
	}
	return in.kind.Tag
}

// noteRepeated marks a hole with a propsKey, and the last like it, if one call has made both.
func (o *renderOutput) noteRepeated(next *hole) {
	if _, byProps := next.identity.key.(propsKey); !byProps || o.region == nil {
		return
	}
	for i := range slices.Backward(o.holes) {
		if earlier := &o.holes[i]; earlier.identity.chain == next.identity.chain && earlier.identity.kind == next.identity.kind {
			if !earlier.repeated {
				o.region.page.settings.noteLoop(loop{o.region.instance.kind, next.identity.chain, next.identity.kind})
			}
			earlier.repeated, next.repeated = true, true
			return
		}
	}
}

// hasPropsOf reports whether a use and an instance of the same ByProps component have equal props.
func (u *use[P]) hasPropsOf(in *Instance) bool {
	key := u.key()
	return key != nil && key == (&use[P]{u.definition, *in.props.(*props[P]).current.Peek()}).key()
}

// resumeByProps is resume for a Kind that is ByProps. Only an embedded root can
// be given other props. Its host is the page's own, so the new instance takes over the region.
func (g *given[P]) resumeByProps(r *region) {
	old := r.body.(*Instance)
	if !old.Embedded() {
		old.setChildren(g.children)
		return
	}
	if g.hasPropsOf(old) {
		return
	}
	r.page.unmountChildren(r)
	old.unmount()
	r.instance, r.ctx = nil, old.lifetime.values
	r.body = g.start(r)
	r.instance.shadow = old.shadow
	r.page.markOutdated(r.instance)
	r.page.force(r)
}

// plainProps returns the parts of a ByProps component's props that are the same in any process,
// and whether they can stand as its key there: they are all of it, and not nothing. in may be nil.
func (in *Instance) plainProps() (plain []byte, isKey bool) {
	if in == nil || !in.kind.ByProps {
		return nil, false
	}
	plain, whole := appendPlain(nil, in.props.(interface{ peek() reflect.Value }).peek())
	return plain, whole && len(plain) > 0
}

func (p *props[P]) peek() reflect.Value { return reflect.ValueOf(p.current.Peek()).Elem() }

// pathStep names the component in the path of a kept value. The props may be long, and the name is sent at each change.
func (in *Instance) pathStep() string {
	plain, _ := in.plainProps()
	if len(plain) == 0 {
		return in.kind.Tag
	}
	sum := sha256.Sum256(plain)
	return fmt.Sprintf("%s(%x)", in.kind.Tag, sum[:8])
}
