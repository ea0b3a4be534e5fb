package component

import (
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// None is the props of a component that takes none.
type None = struct{}

// An Element places a component in a template: @Counter(props).
type Element[P any] func(props P) templ.Component

// An Option changes how a component is rendered. The zero Option changes nothing.
type Option struct{ apply func(*options) }

type options struct {
	shadow, hostless, persist, shared bool
	styles                            []string
}

// Shadow renders the view into an open shadow root, which keeps the page's
// styles out and the component's in. The caller's children stay in the light DOM.
func Shadow() Option { return Option{func(o *options) { o.shadow = true }} }

// Hostless renders the view with no element around it, for places where a custom
// element cannot stand: the rows of a table, the options of a select, an SVG.
func Hostless() Option { return Option{func(o *options) { o.hostless = true }} }

// Persist lets an instance outlive a link to a page that renders it too: with the same
// tag and, if it is made by [New], equal props. Its state, watchers and nodes stay, so
// focus, scroll positions, media and frames do. Its templ children are each page's own,
// and mount afresh. It goes on seeing the values of the request that first mounted it.
func Persist() Option { return Option{func(o *options) { o.persist = true }} }

// Shared has all the pages of a server show one instance for the same props. It is set up
// once, renders once for each change, and ends with its last page. It needs [New].
//
// Its setup, renders and loaders see no request's values. Its handlers run one at a time, with
// the values of the page that sent the event. What belongs to one page is an error inside it:
// on.Bind, packages form, upload and nav, [Keep], a caller's children and an outer [Context].
func Shared() Option { return Option{func(o *options) { o.shared = true }} }

// CSS gives the component a stylesheet. It is minified, and a page loads it once
// however many instances it has. Without [Shadow] it applies to the whole
// document or shadow root that the component is in, so start its selectors with the tag.
func CSS(stylesheet string) Option {
	return Option{func(o *options) { o.styles = append(o.styles, stylesheet) }}
}

// Define makes a component that keeps its state while its props change, so they
// are an observable. Where they do not change, [New] is less to write.
//
// setup runs once for each instance. It may do I/O and write to the store, and
// what it reads is not tracked. The view that it returns renders again whenever
// something that it read has changed, props among them. If setup fails on a
// page's first render, so does the response; see [Status] and [Redirect].
//
// Fields of P with an attr tag, such as `attr:"step"`, are reflected to the host's attributes.
//
// Define panics if tag is no name for a custom element, or at a mistake in an attr tag or an option.
func Define[P any](tag string,
	setup func(ctx context.Context, props store.Readable[P]) (templ.Component, error), with ...Option,
) Element[P] {
	return define("Define", tag, setup, with)
}

// define is the work of the function named by, which has called it.
func define[P any](by, tag string, setup setupFunc[P], with []Option) Element[P] {
	kind, err := newKind(tag, with)
	if err == nil {
		kind.ByProps = by == "New"
		setup, err = reflecting(setup)
	}
	if err == nil && kind.Shared && !kind.ByProps {
		err = errors.New("the props of a shared component say which instance a page shows, so they cannot change: make it with component.New")
	}
	if err != nil {
		panic(fmt.Sprintf("component.%s(%q): %v", by, tag, err))
	}
	_, file, line, _ := runtime.Caller(2)
	noteDefinition(kind, fmt.Sprintf("%s:%d", path.Base(file), line))
	return engine.Define(kind, setup).With
}

var (
	tagPattern   = regexp.MustCompile(`^[a-z][a-z0-9._]*-[a-z0-9._-]*$`)
	reservedTags = strings.Fields("annotation-xml color-profile font-face font-face-src font-face-uri " +
		"font-face-format font-face-name missing-glyph")
)

func newKind(tag string, with []Option) (kind *engine.Kind, err error) {
	if !tagPattern.MatchString(tag) || slices.Contains(reservedTags, tag) {
		return nil, fmt.Errorf("a tag is lower-case ASCII that starts with a letter, has a hyphen and is not SVG's or MathML's, like %q", "x-counter")
	}
	var o options
	for _, option := range with {
		if option.apply != nil {
			option.apply(&o)
		}
	}
	if o.shadow && o.hostless {
		return nil, fmt.Errorf("a shadow root needs a host: drop Shadow or Hostless")
	}
	if o.persist && o.hostless {
		return nil, fmt.Errorf("a persistent component needs a host: drop Persist or Hostless")
	}
	kind = &engine.Kind{Tag: tag, Shadow: o.shadow, Hostless: o.hostless, Persist: o.persist, Shared: o.shared}
	if len(o.styles) > 0 {
		kind.Stylesheet, err = addStylesheet(o.styles)
	}
	return kind, err
}

type definition struct {
	kind  *engine.Kind
	place string
}

var definitions sync.Map // the first of each tag

// noteDefinition has development mode warn of a tag with two definitions. It is
// no error, since each still works, and tests define the same tag many times.
func noteDefinition(kind *engine.Kind, place string) {
	stored, _ := definitions.LoadOrStore(kind.Tag, definition{kind, place})
	if first := stored.(definition); first.place != place {
		clash := fmt.Sprintf("this tag is defined twice (%s and %s), so the two share their styles in a browser: rename one", first.place, place)
		kind.Clash.Store(&clash)
		first.kind.Clash.Store(&clash)
	}
}
