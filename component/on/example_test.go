package on_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// tag does what templ generates for <start { attributes... }>.
func tag(start string, attributes ...templ.Attributer) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		fmt.Fprint(w, "<", start)
		for _, a := range attributes {
			if err := runtime.RenderAttributes(ctx, w, io.Discard, "input", a); err != nil {
				return err
			}
		}
		_, err := fmt.Fprint(w, ">")
		return err
	})
}

// field is a component whose props are its view.
var field = component.Define("x-field", func(_ context.Context, view store.Readable[view]) (templ.Component, error) {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error { return view.Get(ctx)(ctx).Render(ctx, w) }), nil
})

type view func(ctx context.Context) templ.Component

func Example() {
	query := store.New("tea")
	reset := func(ctx context.Context) error {
		query.Set(ctx, "")
		return nil
	}
	search := field(func(ctx context.Context) templ.Component {
		// In templ: <input { on.Bind(ctx, query, ...)... } { on.Key(ctx, "Escape", reset)... }/>
		return tag("input", on.Bind(ctx, query, on.Debounce(200*time.Millisecond)), on.Key(ctx, "Escape", reset))
	})
	if err := search.Render(context.Background(), os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output:
	// <x-field data-live-host=""><input data-on="input,change;send=bind;debounce=200 keydown;keys=Escape" value="tea"></x-field>
}

func ExampleBind() {
	size := store.New(39)
	choice := field(func(ctx context.Context) templ.Component {
		return templ.Join(tag("select", on.Bind(ctx, size)), templ.Raw("<option>38</option><option>39</option></select>"))
	})
	if err := choice.Render(context.Background(), os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output:
	// <x-field data-live-host=""><select data-on="input,change;send=bind"><option>38</option><option selected="">39</option></select></x-field>
}

func ExampleWith() {
	star := func(_ context.Context, id int) error {
		fmt.Println("starred", id)
		return nil
	}
	click := on.With(star, 7) // in templ: <button { on.Click(ctx, on.With(star, row.ID))... }>
	if err := click(context.Background()); err != nil {
		fmt.Println(err)
	}
	// Output: starred 7
}
