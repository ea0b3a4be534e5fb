package dom

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// loadSpec listens for nothing, and only has the client load this package's module.
var loadSpec = engine.NewSpec().Using(wire.ModuleDOM)

// clickSpec gives a click to that module, and not to the server.
var clickSpec = engine.NewSpec("click").With("local").Using(wire.ModuleDOM)

// Properties sets JavaScript properties of an element from a struct or a map,
// as encoding/json spells it, and keeps them current. A property is set again
// only when its value changes, and becomes undefined when it is left out. For a
// custom element that is not defined yet, they are set once it is.
//
// The names are the app's to choose, never a user's: some, such as innerHTML,
// take markup. Use one Properties for an element.
func Properties(ctx context.Context, properties any) templ.Attributer {
	return followed(ctx, "dom.Properties", "data-properties", properties)
}

// Style sets CSS properties of an element, custom ones too, and keeps them
// current. Unlike a style attribute it works under style-src 'self', and a value
// cannot reach beyond its property. They apply once the client has started, so
// let the stylesheet give defaults. Use one Style for an element, and no style attribute.
func Style(ctx context.Context, properties map[string]string) templ.Attributer {
	return followed(ctx, "dom.Style", "data-style", properties)
}

// followed returns an attribute of JSON that the client applies whenever it changes.
func followed(ctx context.Context, what, attribute string, object any) templ.Attributer {
	encoded, err := json.Marshal(object)
	if err != nil {
		panic(fmt.Errorf("%s: %w", what, err))
	}
	if encoded[0] != '{' && string(encoded) != "null" {
		panic(fmt.Sprintf("%s was given a %T: give it a struct or a map, which names the properties", what, object))
	}
	return engine.Joined{
		engine.Listen(ctx, loadSpec, nil),
		templ.OrderedAttributes{{Key: attribute, Value: string(encoded)}},
	}
}

// ToggleClass has a click on the element toggle a class, in the browser alone.
// Its target is the match for a CSS selector that is nearest: the element itself
// or one inside it, else its parent or one inside that, and so on up. Patches
// leave the class as the user has it, unless the server's own render of it changes.
func ToggleClass(ctx context.Context, selector, class string) templ.Attributer {
	return toggle(ctx, "dom.ToggleClass", selector, "class", class)
}

// ToggleAttribute is like [ToggleClass] for an attribute such as hidden, which it
// adds and removes. An aria- attribute goes between "true" and "false" instead.
func ToggleAttribute(ctx context.Context, selector, name string) templ.Attributer {
	return toggle(ctx, "dom.ToggleAttribute", selector, name)
}

// Copy has a click on the element copy to the clipboard the value or else the text of the
// nearest match, as for [ToggleClass]. The element then has data-copied for two seconds.
func Copy(ctx context.Context, selector string) templ.Attributer {
	return withinClick(ctx, "dom.Copy", selector, "copy")
}

// TogglePlay has a click on the element play or pause the nearest match, which is a video or an audio element.
func TogglePlay(ctx context.Context, selector string) templ.Attributer {
	return withinClick(ctx, "dom.TogglePlay", selector, "play")
}

// ToggleFullscreen has a click on the element show the nearest match on the full screen, or end that.
func ToggleFullscreen(ctx context.Context, selector string) templ.Attributer {
	return withinClick(ctx, "dom.ToggleFullscreen", selector, "fullscreen")
}

// withinClick is for what a browser allows only while it deals with a click, and so no command can do.
func withinClick(ctx context.Context, what, selector, deed string) templ.Attributer {
	if selector == "" {
		panic(what + " needs a selector")
	}
	return engine.Listen(ctx, clickSpec.With("data", selector).With("does", deed), nil)
}

func toggle(ctx context.Context, what string, data ...string) templ.Attributer {
	selector, name := data[0], data[len(data)-1]
	if selector == "" || name == "" || strings.ContainsAny(name, " \t\n\f\r") {
		panic(fmt.Sprintf("%s was given %q and %q: give it a selector and one name", what, selector, name))
	}
	return engine.Listen(ctx, clickSpec.With("data", data...), nil)
}
