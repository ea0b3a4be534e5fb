package render_test

import (
	"fmt"
	"log"

	"github.com/wirelet/wirelet/render"
)

func parse(html string) *render.Tree {
	tree, err := render.Parse(html)
	if err != nil {
		log.Fatal(err)
	}
	return tree
}

func Example() {
	nine, ten := parse(`<p>Clicked 9 times</p>`), parse(`<p>Clicked 10 times</p>`)
	fmt.Printf("%s\n", render.Diff(nine, ten))
	fmt.Println(len(render.Diff(ten, ten)))
	// Output:
	// [3,3,15,8,1,"10"]
	// 0
}

func ExampleTree_Repair() {
	tree := parse(`<table><tr><td>1</td></tr></table>`)
	fmt.Println(tree.Repair())
	fmt.Println(tree.HTML())
	// Output:
	// <tr> cannot stand in <table> here (at div > table)
	// <table><tbody><tr><td>1</td></tr></tbody></table>
}
