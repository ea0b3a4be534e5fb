package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// groups lists the modules that share a file. Apart, they would gzip to over a sixth more in all, and each would cost a round
// trip. src/loader.js knows the same.
var groups = map[string][]string{
	"input.js": {"http", "input", "nav"}, // client.js has these, so only a plain page fetches the file
	"parts.js": {"dom", "elements", "embed", "form", "head", "instant", "merge", "move", "page", "pending", "styles", "virtual", "visible", "zone"},
}

// moduleEntries returns the entry point of each file that holds modules, as source. The file exports each module under its name.
func moduleEntries(src string) (map[string]string, error) {
	modules, err := os.ReadDir(filepath.Join(src, "modules"))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	entries := map[string]string{}
	for _, module := range modules {
		file := module.Name()
		name, isCode := strings.CutSuffix(file, ".js")
		if module.IsDir() || !isCode {
			continue
		}
		if file == client || file == plain {
			return nil, fmt.Errorf("modules/%s would overwrite the client: rename it", file)
		}
		for group, members := range groups {
			if slices.Contains(members, name) {
				file = group
			}
		}
		entries[file] += fmt.Sprintf("export { default as %s } from \"./modules/%[1]s.js\";\n", name)
	}
	return entries, nil
}
