package livetest_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

func TestTheFirstHTMLHasWhatHoldsAndNoValue(t *testing.T) {
	const text = "a b;c=d\u00a0\"<\\ '"
	handler := app(func(ctx) view {
		tab, open := store.New("secret-one"), store.New(true)
		return func(c ctx) parts {
			return parts{
				`<a class="own" title="own" lang="en" `,
				dom.When(c, tab, "secret-one", templ.Attributes{"class": "one own", "title": "first", "lang": false, "href": "javascript:alert(1)"}),
				dom.When(c, tab, "secret-two", templ.Attributes{"class": "two", "title": text}),
				dom.When(c, tab, "secret-one", templ.Attributes{"title": 7}),
				`>A</a><p `, dom.Show(c, tab, "secret-two"), `></p><button `, on.Set(c, tab, "secret-two"), `>Two</button>`,
				`<dialog `, dom.Modal(c, open), `></dialog>`,
			}
		}
	})
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	for want, has := range map[string]bool{
		`class="own one"`: true, `title="7"`: true, ` lang=`: false, `javascript:`: false, ` hidden`: true, ` open`: true, "secret": false,
	} {
		if body := response.Body.String(); strings.Contains(body, want) != has {
			t.Errorf("whether the page has %s is not %v:\n%s", want, has, body)
		}
	}
	bothWays(t, func() http.Handler { return handler }, func(_ *testing.T, page livetest.Page) {
		page.Press("", "Escape")
		page.Cut()
		page.Click("button")
		for range 2 {
			page.ExpectAttribute("a.own.two[lang=en]:not(.one):not([href])", "title", text)
			page.ExpectCount("[hidden], [open]", 0)
			page.Resume()
		}
	})
}

func TestAnEffectReachesWhatFollowsTheSameObservableAndNothingElse(t *testing.T) {
	type pair struct{ Left, Right bool }
	bothWays(t, of(func(c ctx) view {
		both, query := new(store.Value[pair]), nav.Query(c, "q", false)
		lens := func() store.Writable[bool] {
			own := new(store.Value[bool])
			return store.NewLens(own.Get, func(c ctx, to bool) error { own.Set(c, to); return nil })
		}
		var lenses []store.Writable[bool]
		for range 2 {
			lenses = append(lenses, lens())
		}
		return func(c ctx) (all parts) {
			for i, get := range []func() store.Writable[bool]{
				func() store.Writable[bool] { return store.Field(both, func(p *pair) *bool { return &p.Left }) },
				func() store.Writable[bool] { return store.Field(both, func(p *pair) *bool { return &p.Right }) },
				func() store.Writable[bool] { return lenses[0] },
				func() store.Writable[bool] { return lenses[1] },
				func() store.Writable[bool] { return query },
			} {
				all = append(all, fmt.Sprintf(`<button id="b%d" `, i), on.Toggle(c, get()), `>Toggle</button><p `, dom.Show(c, get(), true), `>`, i, `</p>`)
			}
			return append(all, `<i `, on.Set(c, new(store.Value[[]int]), []int{1}), `>Slice</i>`)
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Cut()
		for _, button := range []string{"#b1", "#b0", "#b3", "#b4", "#b0", "i"} {
			page.Click(button)
		}
		page.ExpectTexts("p:not([hidden])", "1", "3", "4")
		page.Resume()
		page.ExpectURL("/?q=true")
		page.ExpectTexts("p:not([hidden])", "1", "3", "4")
	})
}

func TestAnAttributeThatIsCodeOrNoAttributeIsRefused(t *testing.T) {
	for name, value := range map[string]any{
		"onclick": "a()", "style": "color: red", "srcdoc": "", "data-on": "click", "data-live-key": "", "viewBox": "", `a"b`: "", ".a": "", "title": []int{1},
	} {
		func() {
			defer func() {
				if message := fmt.Sprint(recover()); !strings.Contains(message, "on.Meanwhile") || !strings.Contains(message, fmt.Sprintf("%q", name)) {
					t.Errorf("for %s it says %s", name, message)
				}
			}()
			on.Meanwhile("p", templ.Attributes{name: value})
		}()
	}
}

var sortedCard = component.New("x-card", func(_ ctx, id int) (templ.Component, error) {
	return view(func(ctx) parts { return parts{`<p>card `, id, `</p>`} }), nil
})

func TestRowsAreKnownByTheirKeyOrTheirProps(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		log := new(journal)
		moved := func(c ctx, m on.Move[int]) error { return log.note(fmt.Sprint(m.Key, "<", *m.Next))(c) }
		keyed := templ.ComponentFunc(func(c ctx, w io.Writer) error {
			return component.Key(3).Render(templ.WithChildren(c, templ.Raw(` <!-- <i> --><p>key 3</p>`)), w)
		})
		return func(c ctx) parts {
			return parts{`<style>x-card { display: block }</style><div `, on.Sort(c, "", moved), `><h2>No row</h2>`, sortedCard(1), sortedCard(2), keyed, `</div>`, log}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Cut()
		livetest.Drag(page, "text=key 3", "div > :nth-child(3) p") // card 2, until the drag takes its place
		livetest.Drag(page, "text=card 2", "text=card 1")
		page.ExpectTexts("div p", "card 2", "card 1", "key 3")
		page.Resume()
		page.ExpectText("#log", "3<2 2<1")
		page.ExpectTexts("div p", "card 1", "card 2", "key 3")
	})
}
