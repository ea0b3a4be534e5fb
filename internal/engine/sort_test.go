package engine

import (
	"strings"
	"testing"

	"golang.org/x/net/html"
)

func FuzzARowsNameGoesIntoATag(f *testing.F) {
	for _, markup := range []string{"<li>a</li>", " <!-- <b> --><p/>", `<link rel="a"><x-row a>`, "<style>a<b{}</style><tr\n>", "a < b", "<li"} {
		f.Add(markup)
	}
	f.Fuzz(func(t *testing.T, markup string) {
		at := placeForName([]byte(markup))
		if at < 0 {
			return
		}
		tokens := html.NewTokenizer(strings.NewReader(markup[:at] + " named>"))
		var last html.Token
		for tokens.Next() != html.ErrorToken {
			last = tokens.Token()
		}
		if last.Type != html.StartTagToken || len(last.Attr) != 1 || last.Attr[0].Key != "named" {
			t.Errorf("in %q the name goes at %d, into %v", markup, at, last)
		}
	})
}
