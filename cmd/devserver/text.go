package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	templruntime "github.com/a-h/templ/runtime"
)

// In templ's development mode, generated code takes its static text from a file with one line for each
// literal, and looks for a newer file at most this often.
const textCheckInterval = 100 * time.Millisecond

var (
	literalCall   = regexp.MustCompile(`(?m)^(\s*templ_\w+ = templruntime\.WriteString\(templ_\w+, \d+, )"(.*)"\)\r?$`)
	errorPosition = regexp.MustCompile(`(?m)^(\s*return templ\.Error\{.*), Line: \d+, Col: \d+\}`)
)

// splitText takes generated code apart into the text file's content and all the rest. Where two versions
// have the same rest, a program built from one can show the other. Positions for error messages are
// left out of both: adding a line of text moves them all.
func splitText(code []byte) (text string, rest []byte) {
	var literals []string
	for _, call := range literalCall.FindAllSubmatch(code, -1) {
		literals = append(literals, string(call[2]))
	}
	rest = literalCall.ReplaceAll(code, []byte("$1"))
	return strings.Join(literals, "\n"), errorPosition.ReplaceAll(rest, []byte("$1"))
}

// writeText puts the text for a generated file where a program with TEMPL_DEV_MODE_ROOT=dir looks for it.
func writeText(dir, generated, text string) error {
	if resolved, err := filepath.EvalSymlinks(generated); err == nil {
		generated = resolved
	}
	path := filepath.Join(dir, filepath.Base(templruntime.GetDevModeTextFileName(generated)))
	// The app must never read half a file, and must find a later time on it however coarse the disk's clock.
	draft := path + ".new"
	if err := os.WriteFile(draft, []byte(text), 0o600); err != nil {
		return err
	}
	if old, err := os.Stat(path); err == nil {
		if err := os.Chtimes(draft, time.Time{}, old.ModTime().Add(2*time.Second)); err != nil {
			return err
		}
	}
	return os.Rename(draft, path)
}
