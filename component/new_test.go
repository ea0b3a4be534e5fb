package component_test

import (
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// tally counts its clicks, and notes in log what becomes of it.
func tally(log *store.List[string], with ...component.Option) component.Element[string] {
	return component.New("x-tally", func(c ctx, name string) (templ.Component, error) {
		var n store.Value[int]
		component.Keep(c, "n", &n)
		log.Append(c, "+"+name)
		component.OnUnmount(c, func() { log.Append(c, "-"+name) })
		add := func(c ctx, step int) error {
			log.Append(c, "click:"+name)
			n.Set(c, n.Peek()+step)
			return nil
		}
		return view(func(c ctx) []templ.Component {
			return all(tagged("i", fmt.Sprint(name, n.Get(c))), button(name, on.With(add, 1), on.Resend()), templ.GetChildren(c))
		}), nil
	}, with...)
}

// each places an element for each of the props, from one call as a templ loop does.
func each[P any](element component.Element[P], props store.Readable[[]P]) templ.Component {
	return root(func(c ctx) (rows []templ.Component) {
		for _, p := range props.Get(c) {
			rows = append(rows, element(p))
		}
		return rows
	})
}

func TestOtherPropsAreAnotherInstance(t *testing.T) {
	for name, option := range map[string]component.Option{"light": {}, "shadow": component.Shadow(), "hostless": component.Hostless()} {
		t.Run(name, func(t *testing.T) {
			var log store.List[string]
			element, who, note := tally(&log, option), store.New("a"), store.New("first")
			page := newSite(t, root(func(c ctx) []templ.Component {
				return all(around(element(who.Get(c)), tagged("u", note.Get(c))))
			})).open("/")
			page.Click("#a")
			note.Set(t.Context(), "second")
			page.ExpectText("u", "second")
			page.ExpectText("i", "a1")

			who.Set(t.Context(), "b")
			page.ExpectText("i", "b0")
			page.ExpectText("u", "second")
			who.Set(t.Context(), "a")
			page.ExpectText("i", "a0")
			expect(t, "the log", log.Get(t.Context()), "[+a click:a -a +b -b +a]")
		})
	}
}

func TestAnEventOfTheOldInstanceNeverRunsOnTheNew(t *testing.T) {
	for _, restart := range []bool{false, true} {
		var log store.List[string]
		who := store.New([]string{"a"})
		same := component.New("x-same", func(_ ctx, name string) (templ.Component, error) {
			return button("same", func(c ctx) error { log.Append(c, name); return nil }, on.Resend()), nil
		})
		s := newSite(t, each(same, who))
		page := s.open("/")
		page.Cut()
		page.Click("#same")
		if who.Set(t.Context(), []string{"b"}); restart {
			s.restart()
		}
		page.Resume()
		page.Settle()
		page.Click("#same")
		page.Settle()
		expect(t, fmt.Sprint("the clicks, with restart ", restart), log.Get(t.Context()), "[b]")
	}
}

func TestInALoopPropsAreTheKeyAndEqualOnesGoByPosition(t *testing.T) {
	var log store.List[string]
	names := store.New([]string{"a", "b", "a"})
	page := newSite(t, each(tally(&log), names)).open("/")
	page.Click("#b")
	page.Click("x-tally:last-child button")
	page.ExpectTexts("i", "a0", "b1", "a1")
	names.Set(t.Context(), []string{"c", "a", "a", "b"})
	page.ExpectTexts("i", "c0", "a0", "a1", "b1")
	names.Set(t.Context(), []string{"b", "a"})
	page.ExpectTexts("i", "b1", "a0")
}

func TestKeptStateAndResentEventsFollowThePropsThroughARestart(t *testing.T) {
	var log store.List[string]
	names := store.New([]string{"a", "b"})
	s := newSite(t, each(tally(&log), names))
	page := s.open("/")
	page.Click("#a")
	page.ExpectTexts("i", "a1", "b0")
	page.Cut()
	page.Click("#b")
	page.Click("#b")
	names.Set(t.Context(), []string{"c", "b", "a"})
	s.restart()
	page.Resume()
	page.ExpectTexts("i", "c0", "b2", "a1")
}

var signature = regexp.MustCompile(`resend=[\w-]+`)

func TestRowsThatOnlyAPointerTellsApartAreNeverResentTo(t *testing.T) {
	row := component.New("x-row", func(ctx, *int) (templ.Component, error) {
		return button("row", func(ctx) error { return nil }, on.Resend()), nil
	})
	rows := store.New([]*int{new(1)})
	page := newSite(t, each(row, rows)).open("/")
	expect(t, "signatures of a lone one", len(signature.FindAllString(page.HTML("x-root"), -1)), 1)
	rows.Set(t.Context(), append(rows.Peek(), new(2)))
	page.ExpectCount("x-row", 2)
	expect(t, "signatures in a loop", len(signature.FindAllString(page.HTML("x-root"), -1)), 0)
}

func star(ctx, int) error   { panic("star has run") }
func remove(ctx, int) error { panic("remove has run") }

func TestWithIsResentByTheNameOfItsFunction(t *testing.T) {
	var removing store.Value[bool]
	page := newSite(t, root(func(c ctx) []templ.Component {
		h := on.With(star, 1)
		if removing.Get(c) {
			h = on.With(remove, 1)
		}
		return all(button("b", h, on.Resend()))
	})).open("/")
	before := signature.FindString(page.HTML("#b"))
	removing.Set(t.Context(), true)
	if after := signature.FindString(page.HTML("#b")); before == "" || after == "" || before == after {
		t.Errorf("the signatures are %q and %q", before, after)
	}
}

func TestPropsThatCannotBeComparedAreAnErrorThatSaysSo(t *testing.T) {
	type props struct{ Value any }
	element := component.New("x-odd", func(_ ctx, p props) (templ.Component, error) { return tagged("i", p.Value), nil })
	for problem, value := range map[string]any{"NaN": math.NaN(), "[]int": []int{1}, "func()": func() {}} {
		given := store.New([]props{{1}, {nil}})
		s := newSite(t, each(element, given))
		page := s.open("/")
		given.Set(t.Context(), []props{{1}, {value}, {value}})
		page.ExpectTexts("i", "1")
		failure := "setup x-odd: x-odd (*" + problem + "*component.Define"
		s.expectFailures(failure, failure)

		s, response := newSite(t, element(props{value})), httptest.NewRecorder()
		s.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
		expect(t, "the status for a root", response.Code, 500)
		s.expectFailures("setup x-odd*" + problem)
	}
}

func TestNewReflectsPropsAndRefusesMistakes(t *testing.T) {
	type props struct {
		Step int `attr:"step"`
	}
	setup := func(ctx, props) (templ.Component, error) { return templ.NopComponent, nil }
	newSite(t, component.New("x-step", setup)(props{2})).open("/").ExpectAttribute("x-step", "step", "2")
	for want, mistake := range map[string]func(){
		`component.New("step"): a tag`:         func() { component.New("step", setup) },
		`component.New("x-nil"): setup is nil`: func() { component.New[props]("x-nil", nil) },
		`on.With (new_test.go:`:                func() { on.With(nil, 1) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.HasPrefix(got, want) {
					t.Errorf("the panic is %q, want %q", got, want)
				}
			}()
			mistake()
		}()
	}
}

func TestKeptStateSurvivesAMoveFromDefineToNew(t *testing.T) {
	s := newSite(t, component.Define("x-tally", func(c ctx, _ store.Readable[string]) (templ.Component, error) {
		var n store.Value[int]
		component.Keep(c, "n", &n)
		return button("a", func(c ctx) error { n.Set(c, 7); return nil }), nil
	})("a"))
	page := s.open("/")
	page.Click("#a")
	page.Settle()
	page.Cut()
	s.body = tally(new(store.List[string]))("a")
	s.restart()
	page.Resume()
	page.ExpectText("i", "a7")
}
