package head

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

func TestOnlyTagsThatDescribeAPageAreTaken(t *testing.T) {
	for markup, want := range map[string]string{
		` <!-- c --><META NAME=a content='x"y'/>`:                  `<meta data-live-head name="a" content="x&#34;y">`,
		`<title>a &amp; <b></title><link rel=icon href=i>`:         `<title data-live-head>a &amp; <b></title><link data-live-head rel="icon" href="i">`,
		`<script type="application/ld+json" nonce=n>{}</script>`:   `<script data-live-head type="application/ld+json">{}</script>`,
		`<script>run()</script>`:                                   "",
		`<script type="application/ld+json"><!--<script></script>`: "",
		`<link rel="alternate StyleSheet" href=s>`:                 "",
		`<meta name=a http-equiv=refresh content=0>`:               "",
		`<meta name=Referrer content=origin>`:                      "",
		`<meta charset=utf-8>`:                                     "",
		`<style></style>`:                                          "",
		`text`:                                                     "",
	} {
		tags, err := Parse([]byte(markup))
		if got := Join(tags); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %s, %v", markup, got, err)
		}
	}
}

func TestTagsGoAtTheEndOfTheHeadInPlaceOfTheirLike(t *testing.T) {
	tags, _ := Parse([]byte(`<meta name=d content=new>`))
	for page, want := range map[string]string{
		`<!DOCTYPE html><head><meta name=d content=old><meta name=e></head><meta name=d>`: `<!DOCTYPE html><head><meta name=e>@</head><meta name=d>`,
		`<title><meta name=d></title><script>"</head>"</script><p>`:                       `<title><meta name=d></title><script>"</head>"</script>@<p>`,
		"\ufeff<!DOCTYPE html><x-a>":                                                      "\ufeff<!DOCTYPE html>@<x-a>",
		`<x-a>`:                                                                           `@<x-a>`,
	} {
		got, displaced := Insert([]byte(page), tags)
		if string(got) != strings.Replace(want, "@", Join(tags), 1) || strings.Contains(page, "old") != strings.Contains(Join(displaced), "old") {
			t.Errorf("%s: got %s, without %v", page, got, displaced)
		}
	}
}

func TestTheBodyOfAPageHasNothingOfItsHead(t *testing.T) {
	for page, want := range map[string]string{
		"<!DOCTYPE html><html><head><title>t</title></head> <body class=a><p>x</p></body></html>\n": "<p>x</p>",
		`<!DOCTYPE html><title>t</title><h1>x</h1>`:                                                 "<h1>x</h1>",
		`<style>p{}</style><p>x</p>`:                                                                `<style>p{}</style><p>x</p>`,
	} {
		if got := Body([]byte(page)); string(got) != want {
			t.Errorf("%s: got %s", page, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`<title>a</title><meta name=a content="b"><script type="application/ld+json">{}</script>`))
	f.Add([]byte(`<!DOCTYPE html><head><link rel=icon></head><body>x</body>`))
	f.Fuzz(func(t *testing.T, markup []byte) {
		if body := Body(markup); !bytes.Contains(markup, body) {
			t.Errorf("the body %q is no part of the page", body)
		}
		if same, _ := Insert(markup, nil); !bytes.Equal(same, markup) {
			t.Errorf("inserting nothing gives %q", same)
		}
		tags, err := Parse(markup)
		if err != nil {
			return
		}
		if again, err := Parse([]byte(Join(tags))); err != nil || !slices.EqualFunc(again, tags, func(a, b Tag) bool { return a.Key == b.Key }) {
			t.Errorf("%q is read again as %q, %v", tags, again, err)
		}
	})
}
