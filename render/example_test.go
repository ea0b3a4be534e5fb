package render_test

import (
	"fmt"
	"log"

	"github.com/wirelet/wirelet/render"
)

func Example() {
	var (
		page     render.Page
		parser   render.Parser
		fragment render.Fragment
	)
	show := func(markup string) {
		tree, err := parser.Parse(render.Source{HTML: []byte(markup)}, &fragment)
		if err != nil {
			log.Fatal(err)
		}
		page.Update(&fragment, tree, nil)
	}

	show(`<p>Clicked 9 times</p>`)
	page.AppendHTML(nil, &fragment, "")
	show(`<p>Clicked 10 times</p>`)
	fmt.Printf("%s\n", page.AppendPatch(nil))
	// Output: ,3,2,15,8,1,"10"
}
