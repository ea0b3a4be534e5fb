package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

var (
	reexport = regexp.MustCompile(`(?m)^export \{([^}]*)\}`)
	word     = regexp.MustCompile(`\w+`)
)

// linkCore joins the modules that are bundled on their own to the running client.
//
// In the client, table.js becomes a plain array of what core.js exports. In a module, core.js
// becomes reads of that array. A page loads modules of its client's build only, so the places agree.
func linkCore(src string, inModule bool) api.Plugin {
	file := "table.js"
	if inModule {
		file = "core.js"
	}
	load := func(args api.OnLoadArgs) (api.OnLoadResult, error) {
		core, err := os.ReadFile(filepath.Join(filepath.Dir(args.Path), "core.js"))
		var names []string
		for _, list := range reexport.FindAllStringSubmatch(string(core), -1) {
			names = append(names, word.FindAllString(list[1], -1)...)
		}
		slices.Sort(names)
		code := fmt.Sprintf(`import {%[1]s} from "./core.js"; export const table = [%[1]s];`, strings.Join(names, ","))
		if inModule {
			code = fmt.Sprintf(`export const [%s] = self[Symbol.for("wirelet")].table;`, strings.Join(names, ","))
		}
		return api.OnLoadResult{Contents: &code, ResolveDir: src}, err
	}
	return api.Plugin{Name: "core", Setup: func(build api.PluginBuild) {
		build.OnLoad(api.OnLoadOptions{Filter: `[/\\]src[/\\]` + regexp.QuoteMeta(file) + "$"}, load)
	}}
}
