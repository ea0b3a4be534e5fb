package main

import (
	"strings"
	"testing"
)

func TestCodeFromAnOldTemplIsNamedWithWhatToDo(t *testing.T) {
	dir := folder(t)
	for complaint, old := range map[string]bool{
		"./view_templ.go:52:28: undefined: templ.RenderAttributes":                       true,
		"# example.com/ui\n../ui@v1.0.0/link_templ.go:9:3: undefined: templ.JoinURLErrs": true,
		"./view_templ.go:52:28: undefined: templ.Mistyped":                               false,
	} {
		got := (&project{dir: dir, root: dir}).buildFailure(complaint).String()
		if (strings.Contains(got, leastTempl) && strings.Contains(got, "go tool templ generate")) != old {
			t.Errorf("got %s", got)
		}
	}
}
