// Package corpus gives tests their markup: the public test data that
// WIRELET_CORPUS points to, and seeded random trees.
package corpus

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A Case is one input of html5lib's tree-construction tests.
type Case struct {
	Name, Markup string
	// Parent is the context of a fragment, such as "td" or "svg path"; "" for a document.
	Parent string
}

// A Pair is one of morphdom's tests.
type Pair struct{ Name, From, To string }

func files(t testing.TB, pattern string) []string {
	t.Helper()
	root := os.Getenv("WIRELET_CORPUS")
	if root == "" {
		t.Skip("WIRELET_CORPUS is not set, so the public test data is not used")
	}
	paths, err := filepath.Glob(filepath.Join(root, pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("WIRELET_CORPUS=%s holds no %s (%v)", root, pattern, err)
	}
	return paths
}

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Cases returns html5lib's cases, or skips the test.
func Cases(t testing.TB) []Case {
	t.Helper()
	var cases []Case
	for _, path := range files(t, "html5lib/*.dat") {
		for i, block := range strings.Split("\n"+read(t, path), "\n#data\n")[1:] {
			c := Case{Name: fmt.Sprintf("%s#%d", filepath.Base(path), i+1)}
			markup, rest, _ := strings.Cut("\n"+block, "\n#errors")
			c.Markup = strings.TrimPrefix(markup, "\n")
			if _, fragment, is := strings.Cut(rest, "\n#document-fragment\n"); is {
				c.Parent, _, _ = strings.Cut(fragment, "\n")
			}
			cases = append(cases, c)
		}
	}
	return cases
}

// Pairs returns morphdom's pairs, or skips the test.
func Pairs(t testing.TB) []Pair {
	t.Helper()
	var pairs []Pair
	for _, path := range files(t, "morphdom/*/from.html") {
		folder := filepath.Dir(path)
		pairs = append(pairs, Pair{filepath.Base(folder), read(t, path), read(t, filepath.Join(folder, "to.html"))})
	}
	return pairs
}
