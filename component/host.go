package component

import (
	"context"
	"fmt"
	"reflect"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/attr"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// Host sets attributes and listeners on the component's own element. attributes
// runs as a render does: again when something that it read has changed, while
// the view does not. Call Host as often as you like; for one name, the last call wins.
func Host(ctx context.Context, attributes func(ctx context.Context) templ.Attributer) {
	engine.Must(ctx, "component.Host").HostAttributes(attributes)
}

type setupFunc[P any] = func(context.Context, store.Readable[P]) (templ.Component, error)

// reflecting adds to setup the reflection of tagged props, if P has any.
func reflecting[P any](setup setupFunc[P]) (setupFunc[P], error) {
	if setup == nil {
		return nil, fmt.Errorf("setup is nil")
	}
	fields, err := attr.Fields(reflect.TypeFor[P]())
	if len(fields) == 0 {
		return setup, err
	}
	return func(ctx context.Context, props store.Readable[P]) (templ.Component, error) {
		if engine.Of(ctx).Embedded() { // the attributes are the page's, and the props follow them
			return setup(ctx, props)
		}
		Host(ctx, func(ctx context.Context) templ.Attributer {
			value, attributes := reflect.ValueOf(props.Get(ctx)), make(templ.OrderedAttributes, len(fields))
			for i, f := range fields {
				attributes[i] = templ.KV(f.Name, f.Format(value))
			}
			return attributes
		})
		return setup(ctx, props)
	}, nil
}
