package main

import (
	"bytes"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// nodeProperty is how the client names what it keeps on DOM nodes, as in liveId.
const nodeProperty = `live[A-Z]\w*`

// privateNames are properties of the client's own objects. None may be a name that anything else spells out:
// the DOM, a message or a command of the server, an option of data-on, a stored record, or core.js.
var privateNames = strings.Fields(`
	acknowledge afresh afterwards allControls announce applied arm arrange attach awaited begin blanks broken calls
	changed clearShown closed control controls dataOn detach done element embedded eventTypes findFields fire fits force
	giveBack glide groupOf hear hello html inserted isGap isSecret leave leaving likenessOf listener listenerOf looks
	marked marks mayHaveRun measure merger merging mounted offline opened overrule pack page patched patching popped put
	readOptions receive receiver record recover refused report restart restore resume root scroller sentAs setVisit
	settle shadowOf shown socketWorks table textsOf timer touch unknown unpack unpause unwatch update write writing`)

// shortened matches the properties that get short names.
var shortened = "^(" + nodeProperty + "|" + strings.Join(privateNames, "|") + ")$"

// shortNames gives each such property one short name, which is the same in every bundle.
// That of a node's property starts with a NUL, which no parsed attribute can hold, so no field's name hides it on a form.
func shortNames(src string) (map[string]any, error) {
	const letters = "etnirsoaculdfhpmgvbywkjqxzETNIRSOACULDFHPMGVBYWKJQXZ_$"
	short, files, onNode := map[string]any{}, os.DirFS(src), regexp.MustCompile(`\b`+nodeProperty)
	var source []byte
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		code, err := fs.ReadFile(files, path)
		source = append(source, code...)
		for _, name := range onNode.FindAllString(string(code), -1) {
			if short[name] == nil {
				short[name] = "\x00" + strconv.FormatInt(int64(10+len(short)), 36)
			}
		}
		return err
	})
	// There are more names than letters, so those that are used most come first.
	uses := func(name string) int { return bytes.Count(source, []byte("."+name)) }
	for i, name := range slices.SortedStableFunc(slices.Values(privateNames), func(a, b string) int { return uses(b) - uses(a) }) {
		short[name] = strings.Repeat(letters[i%len(letters):][:1], 1+i/len(letters))
	}
	return short, err
}
