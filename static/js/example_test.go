package js_test

import (
	"fmt"
	"io/fs"

	"github.com/wirelet/wirelet/static/js"
)

func Example() {
	scripts, err := fs.Glob(js.Files, "dist/client.js")
	fmt.Println(scripts, err)
	// Output: [dist/client.js] <nil>
}
