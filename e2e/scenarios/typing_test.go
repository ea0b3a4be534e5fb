package scenarios

import (
	"context"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func TestFastTypingLosesNoLetterAndKeepsTheCaret(t *testing.T) {
	play(t, func(s *stage) {
		var line, area, loud store.Value[string]
		shout := func(ctx context.Context, text string) error { return setting(&loud, strings.ToUpper(text))(ctx) }
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="line" %v><textarea id="area" %v></textarea><input id="loud" value="%v" %v><button>Last</button>`,
				on.Bind(ctx, &line), on.Bind(ctx, &area), loud.Get(ctx), on.Input(ctx, shout))
		})
		for _, field := range []string{"#line", "#area", "#loud"} {
			s.Type(field, "the end")
			for range 3 {
				s.Press("", "ArrowLeft")
			}
			s.Type(field, "very ")
			s.Press("", "Tab") // before the answer comes
		}
		s.ExpectValue("#line", "the very end")
		s.ExpectValue("#area", "the very end")
		s.ExpectValue("#loud", "THE VERY END")
		s.expect(`$$("input,textarea").map((field) => field.selectionStart)`, "9,9,9")
		expectState(s, &line, "the very end")
		expectState(s, &area, "the very end")
	})
}

func TestTheServerWritesAFieldOnlyOnceItHasSeenTheLatestEdit(t *testing.T) {
	play(t, func(s *stage) {
		var line, area, given store.Value[string]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="line" %v %v><textarea id="area" %v %v></textarea>
				<input id="secret" type="password" data-tick="%v"><input id="given" value="%v"><textarea id="long">%v</textarea>`,
				on.Bind(ctx, &line), on.Key(ctx, "Enter", setting(&line, "")),
				on.Bind(ctx, &area, on.Debounce(time.Hour)), on.Key(ctx, "Escape", setting(&area, "")),
				s.ticks.Get(ctx), given.Get(ctx), given.Get(ctx))
		})
		s.Type("#secret", "hunter2")
		s.Type("#line", "sent\n")
		s.ExpectValue("#line", "")
		s.ExpectFocus("#line")
		s.Type("#area", "draft")
		push(s, &area, "theirs")
		s.expect(`$("#area").value`, "draft")
		s.Press("", "Escape")
		s.ExpectValue("#area", "")

		push(s, &area, "\nfrom afar")
		s.ExpectValue("#area", "\nfrom afar") // though it has the focus

		push(s, &given, "first")
		s.Type("#given", "!")
		s.Type("#long", "?")
		push(s, &given, "second")
		s.expect(`$$("#secret,#given,#long").map((field) => field.value)`, "hunter2,first!,first?")
	})
}

func TestAnEventThatCarriesAFieldsTextLetsTheServerWriteIt(t *testing.T) {
	play(t, func(s *stage) {
		var text store.Value[string]
		type entry struct {
			Text string `json:"target.value"`
		}
		tidy := func(ctx context.Context, e entry) error { return setting(&text, strings.TrimSpace(e.Text))(ctx) }
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input value="%v" %v>`, text.Get(ctx), on.Event(ctx, "keydown", tidy, on.Keys("Enter")))
		})
		s.Type("input", " tidy \n")
		s.ExpectValue("input", "tidy")
	})
}

func TestHalfTypedNumbersAndDatesStay(t *testing.T) {
	play(t, func(s *stage) {
		price, count, optional := store.New(7.5), store.New(3), store.New(new(4))
		day := store.New(time.Date(2026, 3, 4, 0, 0, 0, 0, time.UTC))
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="price" type="number" step="any" %v><input id="count" %v>
				<input id="optional" type="number" %v><input id="day" type="date" %v>`,
				on.Bind(ctx, price), on.Bind(ctx, count), on.Bind(ctx, optional), on.Bind(ctx, day))
		})
		s.Type("#price", "0")
		s.ExpectValue("#price", "7.50")
		s.Press("", "Backspace")
		s.Press("", "Backspace")
		expectState(s, price, "7")
		// A number field shows neither its text nor its caret to scripts, but the next key tells.
		s.Type("#price", "25")
		s.ExpectValue("#price", "7.25")

		s.Type("#count", "x")
		s.ExpectValue("#count", "3x")
		expectState(s, count, "3")

		s.Type("#optional", "e")
		s.Settle()
		if got := optional.Peek(); got == nil || *got != 4 {
			s.t.Errorf("4e made the value %v", got)
		}
		s.Type("#optional", "1")
		s.ExpectValue("#optional", "4e1")

		s.Press("#day", "Backspace")
		expectState(s, day, "2026-03-04 00:00:00 +0000 UTC")
		s.Type("#day", "11")
		expectState(s, day, "2026-11-04 00:00:00 +0000 UTC")
	})
}

func TestCompositionIsLeftAloneUntilItEnds(t *testing.T) {
	play(t, func(s *stage) {
		text := store.New("a")
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input %v %v %v>`, on.Bind(ctx, text), on.Input(ctx, noted[string](s)), on.Key(ctx, "Enter", s.noting("Enter")))
		})
		s.Press("input", "End")
		s.run(`record($("input"))`)
		ime := newInputMethod(s)
		for _, sofar := range []string{"n", "に", "にほん"} {
			ime.compose(sofar)
			push(s, text, "theirs "+sofar)
		}
		ime.pressEnter()
		s.ExpectValue("input", "aにほん")
		s.expect("writes", "")
		s.expectHeard("")

		ime.commit("日本")
		s.Press("", "Enter")
		s.expectHeard("a日本 Enter")
		s.ExpectValue("input", "a日本")
		expectState(s, text, "a日本")
	})
}

func TestADebouncedEditArrivesBeforeWhatFollowsIt(t *testing.T) {
	play(t, func(s *stage) {
		var text store.Value[string]
		tell := func(ctx context.Context) error { return s.note(ctx, text.Peek()) }
		field := scene.Live(func(ctx context.Context) templ.Component {
			return html(`<form %v><input %v></form>`,
				on.Submit(ctx, func(ctx context.Context, _ url.Values) error { return tell(ctx) }),
				on.Bind(ctx, &text, on.Debounce(time.Hour)))
		})
		s.route("/next", "Next", templ.NopComponent)
		s.routes.Handle("/static", templ.Handler(scene.Document("Static", "", templ.NopComponent)))
		s.show(func(ctx context.Context) templ.Component {
			return html(`%v<button %v>Tell</button><a id="next" href="/next">Next</a><a id="static" href="/static" data-reload>Static</a>`,
				field, on.Click(ctx, tell))
		})
		s.Type("input", "a\n")
		s.Type("input", "b")
		s.Click("button")
		s.expectHeard("a ab")
		s.Type("input", "c")
		s.Click("#next")
		s.ExpectTitle("Next")
		expectState(s, &text, "abc")

		s.Back()
		s.ExpectValue("input", "abc")
		s.Type("input", "d")
		s.Click("#static")
		s.ExpectTitle("Static")
		s.Visit("/")
		s.ExpectValue("input", "abcd")
	})
}

func TestNothingIsLostBeforeTheSocketHasConnected(t *testing.T) {
	play(t, func(s *stage) {
		var text store.Value[string]
		var agreed store.Value[bool]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="text" %v><input id="agreed" type="checkbox" %v><button %v>Tell</button><form %v><input name="q"></form>`,
				on.Bind(ctx, &text), on.Bind(ctx, &agreed),
				on.Click(ctx, func(ctx context.Context) error { return s.note(ctx, text.Peek(), agreed.Peek()) }),
				on.Submit(ctx, noted[url.Values](s)))
		}, browser.HoldSocket())
		s.Type("#text", "early")
		s.Click("button")
		s.Click("#agreed")
		s.Type("#text", " bird")
		s.Click("button")
		s.Type("[name=q]", "x\n")
		s.Type("#text", "!")
		s.expect(`document.documentElement.dataset.live`, "connecting")
		s.Resume()
		s.expectHeard("early false early bird true map[q:[x]]")
		s.ExpectValue("#text", "early bird!")
		expectState(s, &text, "early bird!")
	})
}

func TestALargePasteArrivesAndOneOverTheLimitIsRefusedVisibly(t *testing.T) {
	play(t, func(s *stage) {
		s.config.Limits.MessageBytes = 256 << 10
		var text store.Value[string]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<textarea %v></textarea><b>%v</b><button %v>Go</button>`,
				on.Bind(ctx, &text), len(text.Get(ctx)), on.Click(ctx, s.noting("alive")))
		})
		// A kilobyte in few characters, because laying them out is what takes the time.
		line := strings.Repeat("€", 341) + " "
		s.Fill("textarea", strings.Repeat(line, 200))
		s.ExpectText("b", "204800")
		s.Fill("textarea", strings.Repeat(line, 257))
		s.Wait(`$("[data-live-notice=error]").textContent.includes("too large")`)
		s.Click("button")
		s.expectHeard("alive")
		s.expect(`[errors[0], $("b").textContent, $("textarea").value.length]`, "too-large,204800,87894")
		s.Fill("textarea", "short")
		s.ExpectText("b", "5")
	})
}

func TestAPlainPageLearnsAboutControlsWhenAPatchBringsThem(t *testing.T) {
	play(t, func(s *stage) {
		var editing store.Value[bool]
		text := store.New("old")
		s.show(func(ctx context.Context) templ.Component {
			if !editing.Get(ctx) {
				return html(`<button %v>Edit</button>`, on.Click(ctx, setting(&editing, true)))
			}
			return html(`<input autofocus %v %v>`, on.Bind(ctx, text), on.Key(ctx, "Enter", setting(text, "")))
		})
		s.expect(`$("script").src.endsWith("-plain.js")`, "true")
		s.Click("button")
		s.ExpectFocus("input")
		s.Type("input", "er")
		expectState(s, text, "older")
		s.Press("", "Enter")
		s.ExpectValue("input", "")
	})
}
