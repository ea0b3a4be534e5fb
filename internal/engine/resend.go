package engine

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"
)

// An event may be sent again to a new session only if the client can find there the very
// listener that it was made for. So such a listener gets a signature: a hash of what another
// process, or another build, would also call it. A listener that only its position tells
// from others gets none, since that position may now be another row's.

// Resend is the option of a listener whose events may be sent again.
const Resend Spec = ";resend"

const signatureBytes = 9

// A loop names a call that one render has made more than once, with no key. The server remembers
// them, because the same loop with a single row cannot be told from no loop at all.
type loop struct {
	in    *Kind
	chain uint64
	kind  any // of the child, or nil for a listener
}

// noteLoop remembers a loop, and reports whether it is news.
func (s *Settings) noteLoop(l loop) bool {
	if s.isLoop(l) {
		return false
	}
	s.loops.Store(l, nil)
	return true
}

func (s *Settings) isLoop(l loop) bool {
	_, known := s.loops.Load(l)
	return known
}

// A resendable is a listener with the Resend option.
type resendable struct {
	click
	spec Spec // without the option
	call loop
}

func newResendable(cc *componentContext, l click, spec Spec, at call) *resendable {
	p, o := l.page, cc.output
	r := &resendable{l, Spec(strings.ReplaceAll(string(spec), string(Resend), "")), loop{in: cc.instance.kind, chain: at.chain}}
	switch {
	case o == nil:
	case !slices.Contains(o.resendCalls, at.chain):
		o.resendCalls = append(o.resendCalls, at.chain)
	case p.settings.noteLoop(r.call) && o.region != nil:
		p.redo(o.region) // the first row has been given a signature
	}
	return r
}

// signed returns the listener's spec as it is written into an output.
func (r *resendable) signed(o *renderOutput) Spec {
	r.page.client.resends = true
	name, keyed, problem := r.name(o)
	if problem != "" {
		if o.region != nil {
			o.region.instance.Warn("Resend has no effect " + problem)
		}
		return r.spec
	}
	spec := r.spec.With("resend", r.page.settings.sign(name))
	if !keyed {
		return spec.With("keyless")
	}
	return spec
}

func (s *Settings) sign(name []byte) string {
	hash := hmac.New(sha256.New, s.SignatureKey)
	hash.Write(name)
	return base64.RawURLEncoding.EncodeToString(hash.Sum(nil)[:signatureBytes])
}

const inLoop = "in a loop with no key: use component.For, or wrap each row in component.Key"

// name lists what identifies the listener: its events and handler, and the tags and keys around it.
func (r *resendable) name(o *renderOutput) (name []byte, keyed bool, problem string) {
	if r.page.settings.isLoop(r.call) {
		return nil, false, inLoop
	}
	return placeName(o, fmt.Sprintf("%q %q", r.spec, functionName(r.handler)))
}

// placeName adds to a listener's own name the tags and keys around it. If they do not tell it from all others, it also says why.
func placeName(o *renderOutput, own string) (name []byte, keyed bool, problem string) {
	if name = []byte(own); o.region == nil {
		return name, false, inLoop
	}
	var keys []any
	for inner := o; inner.outer != nil; inner = inner.outer {
		keys = append(keys, inner.key)
	}
	// A component with other props may stand for another thing, unless a key says what it stands for.
	if in := o.region.instance; len(keys) == 0 && in.author != nil && !o.region.keyedWithin(in) {
		name, _ = appendPlain(name, in.props.(anyProps).read(o.ctx))
	}
	for at := o.region; at != nil; at = at.parent {
		in, isInstance := at.body.(*Instance)
		props, propsAreKey := in.plainProps()
		if at.looped || !propsAreKey && at.parent != nil && at.page.settings.isLoop(loop{at.parent.instance.kind, at.identity.chain, at.identity.kind}) {
			problem = inLoop
		}
		if isInstance {
			name = fmt.Appendf(name, " <%s%s>%d", in.kind.Tag, props, len(keys))
		} else if key, has := at.key(); has {
			keys = append(keys, key)
		}
	}
	keyed = len(keys) > 0
	for _, key := range keys {
		var whole bool
		if name, whole = appendPlain(fmt.Appendf(name, " %T", key), reflect.ValueOf(key)); !whole {
			keyed = false
			problem = cmp.Or(problem, fmt.Sprintf("under a key of type %T, which means nothing to another process: use a string or a number", key))
		}
	}
	return name, keyed, problem
}

// key returns the key of a For row or a Key block.
func (r *region) key() (key any, has bool) {
	switch body := r.body.(type) {
	case *keyed:
		return r.identity.key, true
	case interface{ keyOf(*region) any }:
		return body.keyOf(r), true
	}
	return nil, false
}

// keyedWithin reports whether a key stands between r and in, or directly around in.
func (r *region) keyedWithin(in *Instance) bool {
	for ; r != nil && r != in.region; r = r.parent {
		if r.keyed {
			return true
		}
	}
	keyed, _ := in.placement()
	return keyed
}

// anyProps is a component's props, whatever their type.
type anyProps interface {
	read(ctx context.Context) reflect.Value
}

func (p *props[P]) read(ctx context.Context) reflect.Value {
	return reflect.ValueOf(p.current.Get(ctx)).Elem()
}

// appendPlain appends the parts of a value that are the same in any process, and reports whether that is all of it.
func appendPlain(dst []byte, v reflect.Value) (_ []byte, whole bool) {
	whole = true
	part := func(v reflect.Value) {
		var all bool
		dst, all = appendPlain(dst, v)
		whole = whole && all
	}
	switch {
	case !v.IsValid():
		dst = append(dst, " nil"...)
	case v.Type() == reflect.TypeFor[time.Time]():
		if whole = v.CanInterface(); whole {
			dst = fmt.Appendf(dst, " %d", v.Interface().(time.Time).UnixNano())
		}
	case v.Kind() == reflect.String:
		dst = fmt.Appendf(dst, " %q", v.String())
	case v.Kind() == reflect.Bool:
		dst = fmt.Appendf(dst, " %t", v.Bool())
	case v.CanInt():
		dst = fmt.Appendf(dst, " %d", v.Int())
	case v.CanUint():
		dst = fmt.Appendf(dst, " %d", v.Uint())
	case v.CanFloat():
		dst = fmt.Appendf(dst, " %v", v.Float())
	case v.Kind() == reflect.Interface:
		part(v.Elem())
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			part(v.Index(i))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			part(v.Field(i))
		}
	default:
		whole = false
	}
	return dst, whole
}

// withPrefix starts the name of every handler that on.With makes.
const withPrefix = "github.com/wirelet/wirelet/component/on.With["

// An Unwrapping is a context with which a handler of on.With does not run, and says which function it would call.
type Unwrapping struct {
	context.Context
	Handler any
}

// functionName is the name of the function or method that a handler is, or is written in.
// It leaves out the numbers of closures and the callers that inlining adds, which differ between builds.
func functionName(h Handler) string {
	v := reflect.ValueOf(h)
	if v.Kind() != reflect.Func {
		return ""
	}
	full := strings.TrimSuffix(runtime.FuncForPC(v.Pointer()).Name(), "-fm")
	if strings.HasPrefix(full, withPrefix) {
		var asked Unwrapping
		_ = h.Handle(&asked, nil) // it only answers
		full = strings.TrimSuffix(runtime.FuncForPC(reflect.ValueOf(asked.Handler).Pointer()).Name(), "-fm")
	}
	for _, part := range slices.Backward(strings.Split(strings.ReplaceAll(full, "[...]", ""), ".")) {
		if strings.Trim(strings.TrimPrefix(part, "func"), "0123456789") != "" {
			return part
		}
	}
	return ""
}

// noteLooped notes that a region is in a loop, and takes the signatures that no key backs off what it has rendered.
func (p *Page) noteLooped(r *region, h *hole) {
	if r.looped, r.repeated = r.looped || h.looped, r.repeated || h.repeated; r.rendered && p.client.resends {
		p.redo(r.parent) // which renders the Key blocks among its children
		r.walk(p.redo)
	}
}
