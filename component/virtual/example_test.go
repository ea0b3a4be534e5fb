package virtual_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/virtual"
)

func Example() {
	const total = 1_000_000
	load := func(_ context.Context, offset, limit int) (numbers []int, _ int, _ error) {
		for n := offset; n < min(offset+limit, total); n++ {
			numbers = append(numbers, n)
		}
		return numbers, total, nil
	}
	row := func(n int) templ.Component { return templ.Raw(fmt.Sprint("<p>", n, "</p>")) }
	numbers := component.New("number-list", func(ctx context.Context, _ component.None) (templ.Component, error) {
		list, err := virtual.New(ctx, load)
		return virtual.For(list, func(n int) int { return n }, row), err
	})

	var page strings.Builder
	err := numbers(component.None{}).Render(context.Background(), &page)
	fmt.Println(strings.Count(page.String(), "<p>"), "rows in the first HTML;", err)
	// Output: 60 rows in the first HTML; <nil>
}
