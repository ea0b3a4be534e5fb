package form_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

type order struct{ Parts []part }

type part struct {
	Name  string
	Count int
	Tags  []string `json:",omitempty"`
}

func (o order) validate() form.Errors {
	problems := form.Errors{}
	for i, p := range o.Parts {
		if p.Name == "" {
			problems.InRow("parts", i, form.Errors{"Name": "Name it."})
		}
	}
	return problems
}

// A workshop is an app that edits one order, and can be deployed again.
type workshop struct {
	t      *testing.T
	keep   bool
	start  func(context.Context, *form.Form[order]) // more of setup
	refuse form.Errors
	stored atomic.Pointer[order]
	server atomic.Value
}

var orderForm = component.Define("order-form", func(ctx context.Context, props store.Readable[*workshop]) (templ.Component, error) {
	shop, saved := props.Get(store.Untracked(ctx)), store.New("")
	f := form.New(ctx, *shop.stored.Load(), order.validate)
	if shop.start != nil {
		shop.start(ctx, f)
	}
	if shop.keep {
		component.Keep(ctx, "order", f)
	}
	save := func(ctx context.Context, o order) error {
		if shop.refuse != nil {
			return shop.refuse
		}
		shop.stored.Store(&o)
		encoded, err := json.Marshal(o.Parts)
		saved.Set(ctx, strings.ReplaceAll(string(encoded), `"`, ""))
		return err
	}
	reverse := func(ctx context.Context) error {
		parts := slices.Clone(f.Get(ctx).Parts)
		slices.Reverse(parts)
		f.Set(ctx, order{parts})
		return nil
	}
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		button := func(class string, h on.Handler) templ.Component {
			return templ.Join(tag("button type=button class="+class, on.Click(ctx, h)), templ.Raw("</button>"))
		}
		view := []templ.Component{tag("form", f.Submit(ctx, save)), templ.Raw("<ol>")}
		for _, row := range f.Rows(ctx, "parts") {
			view = append(view, templ.Raw("<li>"),
				tag("input class=name", f.Field(ctx, row+".Name")), f.Message(row+".name"),
				tag("input class=count", f.Field(ctx, row+".count")), f.Message(row+".count"))
			for _, label := range f.Rows(ctx, row+".tags") {
				view = append(view, templ.Raw("<p>"), tag("input class=tag", f.Field(ctx, label)), button("untag", f.RemoveRow(label)), templ.Raw("</p>"))
			}
			view = append(view, button("add-tag", f.AddRow(row+".tags", nil)), button("remove", f.RemoveRow(row)), templ.Raw("</li>"))
		}
		return templ.Join(append(view, templ.Raw("</ol>"), button("add", f.AddRow("parts", part{Count: 1})), button("reverse", reverse),
			templ.Raw("<button></button><button type=reset></button></form><output>"+saved.Get(ctx)+"</output>"))...).Render(ctx, w)
	}), nil
})

func (s *workshop) deploy() {
	s.server.Store(livewire.New(livewire.Config{
		Secret:  []byte(strings.Repeat("s", 32)),
		OnError: func(_ context.Context, failure livewire.Failure) { s.t.Error(failure.Err) },
	}).Mount(templ.Handler(templ.Join(livewire.Script(), orderForm(s)))))
}

// deployTwice shows that what one new session has restored is kept for the next.
func (s *workshop) deployTwice(page livetest.Page) {
	for range 2 {
		page.Settle()
		page.Cut()
		s.deploy()
		page.Resume()
	}
	page.Settle()
}

func (s *workshop) open(parts ...part) livetest.Page {
	if parts == nil {
		parts = []part{{"a", 1, nil}, {"b", 2, nil}, {"c", 3, nil}, {"d", 4, nil}}
	}
	s.stored.Store(&order{parts})
	s.deploy()
	return livetest.Open(s.t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.server.Load().(http.Handler).ServeHTTP(w, r)
	}), "/")
}

func inRow(n int, selector string) string { return fmt.Sprintf("li:nth-child(%d) %s", n, selector) }

func expectSaved(page livetest.Page, want string) {
	page.Submit("form")
	page.ExpectText("output", want)
}

func TestErrorsAndHalfTypedTextMoveWithTheirRows(t *testing.T) {
	page := (&workshop{t: t}).open()
	page.Fill(inRow(2, ".count"), "gone")
	page.Fill(inRow(3, ".count"), "3x")
	page.Fill(inRow(4, ".name"), "")
	page.Click(".add") // its name is as empty, but nobody has been there
	page.Click(inRow(2, ".remove"))
	page.ExpectValue(inRow(2, ".count"), "3x")
	page.ExpectTexts("[data-error]", "", "", "", "Enter a number.", "Name it.", "", "", "")
	described, _ := page.Attribute(inRow(3, ".name"), "aria-describedby")
	page.ExpectText("[id='"+described+"']", "Name it.")

	page.Fill(inRow(2, ".count"), "30")
	page.Fill(inRow(3, ".name"), "D")
	page.Fill(inRow(4, ".name"), "e")
	expectSaved(page, "[{Name:a,Count:1},{Name:c,Count:30},{Name:D,Count:4},{Name:e,Count:1}]")
}

func TestAHandlersErrorMovesWithItsRow(t *testing.T) {
	page := (&workshop{t: t, refuse: form.Errors{"parts[0].name": "Taken.", "parts[2].count": "Sold out."}}).open()
	page.Submit("form")
	page.Click(inRow(1, ".remove"))
	page.ExpectTexts("[data-error]", "", "", "", "Sold out.", "", "")
	page.Submit("form") // it names positions in the value that it was given
	page.ExpectTexts("[data-error]", "Taken.", "", "", "", "", "Sold out.")
}

func TestWhatIsOnItsWayReachesTheRowThatTheUserSaw(t *testing.T) {
	page := (&workshop{t: t}).open()
	page.Cut()
	page.Click(inRow(1, ".remove"))
	page.Click(inRow(1, ".remove"))
	page.Fill(inRow(1, ".name"), "typed in a removed row")
	page.Click(inRow(3, ".remove"))
	page.Fill(inRow(2, ".name"), "B")
	page.Click(inRow(4, ".add-tag"))
	page.Click(inRow(3, ".add-tag"))
	page.Submit("form")
	page.Resume()
	page.ExpectText("output", "[{Name:B,Count:2},{Name:d,Count:4,Tags:[]}]")
	page.ExpectCount(inRow(2, ".tag"), 1)
}

func TestRowsWithinRowsKeepTheirPlace(t *testing.T) {
	initial := []part{{"a", 1, []string{"u", "v"}}, {"b", 2, []string{"x", "y", "z"}}}
	page := (&workshop{t: t}).open(initial...)
	page.Click(inRow(2, "p:nth-of-type(1) .untag"))
	page.ExpectCount(".tag", 4)
	page.Cut()
	page.Click(inRow(1, ".remove"))
	page.Click(inRow(2, "p:nth-of-type(1) .untag"))
	page.Fill(inRow(2, "p:nth-of-type(2) .tag"), "Z")
	page.Click(inRow(1, "p:nth-of-type(2) .untag"))
	page.Resume()
	page.ExpectCount(".tag", 1)
	expectSaved(page, "[{Name:b,Count:2,Tags:[Z]}]")
	if got := fmt.Sprint(initial); got != "[{a 1 [u v]} {b 2 [x y z]}]" {
		t.Errorf("the initial value became %s", got)
	}
}

func TestAClickRemovesNothingOnceSetHasMovedTheRows(t *testing.T) {
	page := (&workshop{t: t}).open(part{"a", 1, nil}, part{"b", 2, nil})
	page.Cut()
	page.Click(".reverse")
	page.Click(inRow(1, ".remove"))
	page.Resume()
	page.ExpectValue(inRow(1, ".name"), "b")
	expectSaved(page, "[{Name:b,Count:2},{Name:a,Count:1}]")
}

func TestResetBringsRemovedRowsBack(t *testing.T) {
	page := (&workshop{t: t}).open(part{"a", 1, nil}, part{"b", 2, nil})
	page.Click(inRow(1, ".remove"))
	page.ExpectAttribute("form", "data-dirty", "")
	page.Click("[type=reset]")
	page.ExpectValue("[name='parts[#1].name']", "b")
	expectSaved(page, "[{Name:a,Count:1},{Name:b,Count:2}]")
}

func TestTextStaysInItsRowThroughADeploy(t *testing.T) {
	const b, others = "{Name:b,Count:2},", "{Name:c,Count:33},{Name:d,Count:4}]"
	for name, c := range map[string]struct {
		keep, save bool
		want       string
	}{
		"kept": {true, false, "[" + others}, "saved": {false, true, "[" + b + others},
		"saved and kept": {true, true, "[" + others}, "neither": {false, false, "[{Name:a,Count:1}," + b + others},
	} {
		t.Run(name, func(t *testing.T) {
			shop := &workshop{t: t, keep: c.keep}
			page := shop.open()
			if page.Click(inRow(1, ".remove")); c.save {
				page.Submit("form")
			}
			page.Click(inRow(1, ".remove"))
			page.ExpectCount("li", 2)
			for range 2 {
				page.Settle()
				page.Cut()
				page.Fill("[name='parts[#2].count']", "33")
				shop.deploy()
				page.Resume()
			}
			page.Settle()
			expectSaved(page, c.want)
		})
	}
}

func TestAddedRowsAndTheirTextOutlastADeploy(t *testing.T) {
	for name, c := range map[string]struct{ keep, save bool }{"kept": {true, false}, "saved": {false, true}, "neither": {}} {
		t.Run(name, func(t *testing.T) {
			shop := &workshop{t: t, keep: c.keep}
			page := shop.open(part{"a", 1, nil})
			page.Click(".add")
			page.Click(".add")
			page.Click(inRow(2, ".remove"))
			page.Click(inRow(2, ".add-tag"))
			page.Fill(inRow(2, ".name"), "new")
			if page.Fill(".tag", "red"); c.save {
				page.Submit("form")
			}
			shop.deployTwice(page)
			expectSaved(page, "[{Name:a,Count:1},{Name:new,Count:1,Tags:[red]}]")
		})
	}
}

func TestAddedRowsComeBackAfterThoseThatSetupGives(t *testing.T) {
	for name, start := range map[string]func(context.Context, *form.Form[order]){
		"Load":   func(ctx context.Context, f *form.Form[order]) { f.Load(ctx, order{[]part{{"a", 1, nil}}}) },
		"Set":    func(ctx context.Context, f *form.Form[order]) { f.Set(ctx, order{[]part{{"a", 1, nil}}}) },
		"AddRow": func(ctx context.Context, f *form.Form[order]) { f.AddRow("parts", part{"a", 1, nil})(ctx) },
	} {
		t.Run(name, func(t *testing.T) {
			shop := &workshop{t: t, start: start}
			page := shop.open([]part{}...)
			page.Click(".add")
			page.Fill(inRow(2, ".name"), "new")
			page.Fill(inRow(1, ".name"), "A")
			shop.deployTwice(page)
			expectSaved(page, "[{Name:A,Count:1},{Name:new,Count:1}]")
		})
	}
}

// Past 16 KB of kept state, the server would report an error, which fails the test.
func TestManyLargeAddedRowsLeaveRoomInTheKeptState(t *testing.T) {
	type list struct{ Items []string }
	page := openForm(t, from(list{}), func(ctx context.Context, f *form.Form[list]) []templ.Component {
		add := tag("a", on.Click(ctx, f.AddRow("items", strings.Repeat("x", 1000))))
		return []templ.Component{add, templ.Raw(fmt.Sprint(len(f.Rows(ctx, "items")), "</a>"))}
	})
	for range 600 {
		page.Click("a")
	}
	page.ExpectText("a", "600")
}

func TestAFormTakesOnlySoManyRows(t *testing.T) {
	type list struct{ Items *[]*struct{ N int } }
	page := openForm(t, from(list{new(make([]*struct{ N int }, 999))}), func(ctx context.Context, f *form.Form[list]) []templ.Component {
		return []templ.Component{
			tag("button type=button id=add", on.Click(ctx, f.AddRow("items", nil))), templ.Raw(fmt.Sprint(len(f.Rows(ctx, "items")), "</button>")),
		}
	})
	page.Click("#add")
	page.Click("#add")
	page.ExpectText("[data-live-notice]", "There is no room for more than 1000 rows.")
	page.ExpectText("#add", "1000")
}

func TestAMistakenRowNameSaysHowToMendIt(t *testing.T) {
	type use = func(context.Context, *form.Form[order])
	mistaken := component.Define("mistaken-rows", func(ctx context.Context, u store.Readable[use]) (templ.Component, error) {
		u.Get(store.Untracked(ctx))(ctx, form.New(ctx, order{}, nil))
		return templ.NopComponent, nil
	})
	for want, mistake := range map[string]use{
		`Rows("part"): form_test.order has no field`:      func(ctx context.Context, f *form.Form[order]) { f.Rows(ctx, "part") },
		`Rows("parts[#0].name"): it is a string`:          func(ctx context.Context, f *form.Form[order]) { f.Rows(ctx, "parts[#0].name") },
		"was given a int: give it a form_test.part":       func(_ context.Context, f *form.Form[order]) { f.AddRow("parts", 1) },
		`RemoveRow("parts") names no row`:                 func(_ context.Context, f *form.Form[order]) { f.RemoveRow("parts") },
		`RemoveRow("parts[#0].name") names no row`:        func(_ context.Context, f *form.Form[order]) { f.RemoveRow("parts[#0].name") },
		`RemoveRow("bits[#0]"): form_test.order has no`:   func(_ context.Context, f *form.Form[order]) { f.RemoveRow("bits[#0]") },
		`Field("parts[#0]name"): form_test.order has no `: func(ctx context.Context, f *form.Form[order]) { f.Field(ctx, "parts[#0]name") },
	} {
		var got livewire.Failure
		live := livewire.New(livewire.Config{
			Logger:  slog.New(slog.DiscardHandler),
			OnError: func(_ context.Context, failure livewire.Failure) { got = failure },
		})
		live.Mount(templ.Handler(mistaken(mistake))).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil))
		if got.Tag != "mistaken-rows" || !strings.Contains(fmt.Sprint(got.Err), want) {
			t.Errorf("%s reported %.200v, want %q", got.Tag, got.Err, want)
		}
	}
}
