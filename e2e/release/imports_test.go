package release

import (
	"slices"
	"strings"
	"testing"
)

// layers lists the public packages from the bottom up. A package reaches only those in earlier rows, and its own.
var layers = [][]string{{"store"}, {"render"}, {"component"}, {"static"}, {"livewire"}, {"cmd", "examples"}}

func layerOf(path string) int {
	top, _, _ := strings.Cut(strings.TrimPrefix(path, module+"/"), "/")
	return slices.IndexFunc(layers, func(row []string) bool { return slices.Contains(row, top) })
}

func dependencies(t *testing.T, folders ...string) []string {
	arguments := []string{"list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}"}
	for _, folder := range folders {
		arguments = append(arguments, "./"+folder)
	}
	return strings.Fields(run(t, root, "go", arguments...))
}

func TestImportsRunOneWay(t *testing.T) {
	t.Parallel()
	for _, folder := range publicPackages(t) {
		for _, path := range dependencies(t, folder) {
			own := strings.HasPrefix(path, module+"/")
			if own && layerOf(path) > layerOf(folder) || folder == "store" && !own || folder == "render" && path == module+"/store" {
				t.Errorf("%s reaches %s", folder, path)
			}
		}
	}
}

func TestAPlainAppLinksLittle(t *testing.T) {
	t.Parallel()
	allowed := []string{module, "github.com/a-h/templ", "github.com/gorilla/websocket", "github.com/tdewolff/", "golang.org/x/"}
	for _, path := range dependencies(t, "livewire", "component/...", "store") {
		if !slices.ContainsFunc(allowed, func(prefix string) bool { return strings.HasPrefix(path, prefix) }) {
			t.Errorf("it links %s", path)
		}
	}
}

func TestTheProductLinksNoTestSupport(t *testing.T) {
	t.Parallel()
	product := slices.DeleteFunc(publicPackages(t), func(folder string) bool { return strings.Contains(folder, "livetest") })
	for _, path := range dependencies(t, product...) {
		if strings.HasPrefix(path, module+"/internal/testing/") {
			t.Errorf("the product links %s", path)
		}
	}
}
