package main

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/js"
)

// check looks for globals that a minifier has added. uglify-js has been seen
// to move a function away from the variables that it uses, which leaves them as globals.
func check(before, after []byte) error {
	known, err := globalsOf(before)
	if err != nil {
		return err
	}
	used, err := globalsOf(after)
	if unknown := slices.DeleteFunc(used, func(name string) bool { return slices.Contains(known, name) }); len(unknown) > 0 {
		return fmt.Errorf("it uses %q, which nothing declares: declare a function's variables before any early return around it", unknown)
	}
	return err
}

func globalsOf(code []byte) (names []string, err error) {
	tree, err := js.Parse(parse.NewInputString(string(code)), js.Options{})
	if err != nil {
		return nil, err
	}
	for _, v := range tree.Undeclared {
		// The parser does not know that a class expression declares its own name.
		if v.Uses > 0 && !bytes.Contains(code, []byte("class "+string(v.Data)+"{")) {
			names = append(names, string(v.Data))
		}
	}
	return names, nil
}
