package main

import (
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// nodeProperty is how the client names what it keeps on DOM nodes, as in liveId.
const nodeProperty = `live[A-Z]\w*`

// privateNames are properties of the client's own objects. None may be a name that anything else spells out:
// the DOM, a message or a command of the server, an option of data-on, a stored record, or core.js.
var privateNames = strings.Fields(`
	acknowledge afresh afterwards allControls announce applied arm attach begin blanks broken calls clearShown
	closed control controls dataOn detach done element embedded findFields fire fits force giveBack hear hello html
	inserted isSecret leaving likenessOf listener marked mayHaveRun merger merging mounted offline opened overrule
	pack page popped readOptions receive receiver record recover refused restart restore resume scroller settle
	setVisit shadowOf shown textsOf touch unpack unwatch`)

// shortened matches the properties that get short names.
var shortened = "^(" + nodeProperty + "|" + strings.Join(privateNames, "|") + ")$"

// shortNames gives each such property one short name, which is the same in every bundle.
// That of a node's property starts with a NUL, which no parsed attribute can hold, so no field's name hides it on a form.
func shortNames(src string) (map[string]any, error) {
	const letters = "etnirsoaculdfhpmgvbywkjqxzETNIRSOACULDFHPMGVBYWKJQXZ_$"
	short, files, onNode := map[string]any{}, os.DirFS(src), regexp.MustCompile(`\b`+nodeProperty)
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		code, err := fs.ReadFile(files, path)
		for _, name := range onNode.FindAllString(string(code), -1) {
			if short[name] == nil {
				short[name] = "\x00" + strconv.FormatInt(int64(10+len(short)), 36)
			}
		}
		return err
	})
	for i, name := range privateNames {
		short[name] = strings.Repeat(letters[i%len(letters):][:1], 1+i/len(letters))
	}
	return short, err
}
