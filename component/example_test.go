package component_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

// text stands in for a templ template, which an example cannot hold.
func text(format string, value func(context.Context) any) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		_, err := fmt.Fprintf(w, format, templ.EscapeString(fmt.Sprint(value(ctx))))
		return err
	})
}

func Example() {
	type props struct {
		Name string `attr:"name"`
	}
	greeting := component.New("x-greeting", func(_ context.Context, p props) (templ.Component, error) {
		return text("<p>Hello, %s</p>", func(context.Context) any { return p.Name }), nil
	})

	// Outside a livewire.Server, a component renders once.
	if err := greeting(props{Name: "world"}).Render(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output: <x-greeting data-live-host="" name="world"><p>Hello, world</p></x-greeting>
}

func ExampleFor() {
	fruit := store.NewList([]string{"apple", "pear"})
	list := component.New("x-fruit", func(context.Context, component.None) (templ.Component, error) {
		return component.For(fruit, func(name string) string { return name }, func(name string) templ.Component {
			return text("<p>%s</p>", func(context.Context) any { return name })
		}), nil
	})

	if err := list(component.None{}).Render(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output: <x-fruit data-live-host=""><p>apple</p><p>pear</p></x-fruit>
}

func ExampleLoad() {
	var bus store.DB
	stock := component.New("x-stock", func(ctx context.Context, item string) (templ.Component, error) {
		count, err := component.Load(ctx, func(ctx context.Context) (int, error) {
			bus.Depend(ctx, "stock") // it loads again after bus.Invalidate(ctx, "stock")
			return len(item), nil    // a query would go here
		})
		return text("<p>%s in stock</p>", func(ctx context.Context) any { return count.Get(ctx) }), err
	})

	if err := stock("pears").Render(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output: <x-stock data-live-host=""><p>5 in stock</p></x-stock>
}
