package release

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	anyBlock    = regexp.MustCompile("(?ms)^```.*?^```$")
	link        = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

func prose(t *testing.T, page string) string { return anyBlock.ReplaceAllString(read(t, page), "") }

// hasAnchor reports whether a page has a heading that GitHub gives that anchor.
func hasAnchor(t *testing.T, page, anchor string) bool {
	for _, found := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		if strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	for _, page := range pages() {
		name, _ := filepath.Rel(root, page)
		for _, found := range link.FindAllStringSubmatch(prose(t, page), -1) {
			file, anchor, target := found[1], found[2], page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if anchor == "" && !strings.ContainsAny(file, "./") {
				continue // a generic call, as in New[T](ctx)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which is not there", name, file)
			} else if anchor != "" && !hasAnchor(t, target, anchor) {
				t.Errorf("%s links to %s#%s, which is no heading", name, file, anchor)
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	t.Parallel()
	readme := read(t, filepath.Join(root, "README.md"))
	for _, page := range pages() {
		if name, _ := filepath.Rel(root, page); name != "README.md" && !strings.Contains(readme, "("+filepath.ToSlash(name)+")") {
			t.Errorf("the README does not list %s", name)
		}
	}
}
