package main

import (
	"io/fs"
	"os"
	"regexp"
	"strconv"
)

// ownProperty is how the client names what it keeps on DOM nodes, as in liveId. Only such properties are shortened.
const ownProperty = `live[A-Z]\w*`

// shortNames gives each such property in the sources one short name, which is the same in every bundle.
// It starts with a NUL, which no parsed attribute can hold, so no field's name hides it on a form.
func shortNames(src string) (map[string]any, error) {
	short, files, own := map[string]any{}, os.DirFS(src), regexp.MustCompile(`\b`+ownProperty)
	return short, fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		code, err := fs.ReadFile(files, path)
		for _, name := range own.FindAllString(string(code), -1) {
			if short[name] == nil {
				short[name] = "\x00" + strconv.FormatInt(int64(10+len(short)), 36)
			}
		}
		return err
	})
}
