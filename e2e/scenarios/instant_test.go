package scenarios

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// A farStage is 800 ms from its server, which keeps changing the page. It has a strict content policy.
type farStage struct {
	*stage
	beats store.Value[int]
}

func playFar(t *testing.T, scenario func(s *farStage)) {
	t.Parallel()
	s := &farStage{stage: newStage(t, 800*time.Millisecond)}
	s.policy = "script-src 'self'; style-src 'self'"
	ctx, stop := context.WithCancel(context.Background())
	var beating sync.WaitGroup
	defer beating.Wait()
	defer stop()
	beating.Go(func() {
		for ticks := time.Tick(60 * time.Millisecond); ctx.Err() == nil; <-ticks {
			s.beats.Update(ctx, func(n int) int { return n + 1 })
		}
	})
	scenario(s)
}

// beat is a class that changes all the time.
func (s *farStage) beat(ctx context.Context) string { return fmt.Sprint("beat", s.beats.Get(ctx)%2) }

func (s *farStage) show(view scene.View) {
	s.t.Helper()
	s.showComponent(scene.Live(view))
}

func (s *farStage) showComponent(c templ.Component) {
	s.t.Helper()
	s.route("/{$}", "Far", c)
	s.open("/")
}

// film notes each value that an expression takes, at every frame and after every change of the document.
// It also notes how many frames the first change came after the user's last click or key.
func (s *stage) film(expression string) {
	s.t.Helper()
	s.run(`window.reel?.stop();
		const reel = window.reel = { shots: [], frame: 0, acted: 0 };
		const shoot = () => {
			const shot = String(` + expression + `);
			if (shot === reel.shots.at(-1)) return;
			if (reel.shots.push(shot) === 2) reel.delay = reel.frame - reel.acted;
		};
		const observer = new MutationObserver(shoot);
		observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
		const roll = () => { if (window.reel === reel) { shoot(); reel.frame++; requestAnimationFrame(roll) } };
		reel.stop = () => observer.disconnect();
		roll()`)
}

// expectFilm waits for the server, and checks all that was shown, and that the first change came at once.
func (s *stage) expectFilm(shots string) {
	s.t.Helper()
	s.Settle()
	s.expect(`reel.shots.join(" | ")`, shots)
	s.expect(`reel.delay <= 2`, "true")
}

var errRefused = errors.New("refused")

func refusing[T comparable](refused T) store.Option {
	return store.Guard(func(next T) (T, error) {
		if next == refused {
			return next, errRefused
		}
		return next, nil
	})
}

func tabs(s *farStage, tab *store.Value[string]) scene.View {
	return func(ctx context.Context) templ.Component {
		var all []templ.Component
		for _, name := range []string{"a", "b", "c", "locked"} {
			all = append(all, html(`<button id="%v" class="tab %v" aria-selected="false" %v %v>%v</button><section %v>%v</section>`,
				name, s.beat(ctx), on.Set(ctx, tab, name), dom.When(ctx, tab, name, templ.Attributes{"class": "active", "aria-selected": "true"}),
				name, dom.Show(ctx, tab, name), name))
		}
		return templ.Join(all...)
	}
}

const shownTab = `[$$(".tab.active"), $$("[aria-selected=true]"), $$("section:not([hidden])")].map((all) => all.map((each) => each.textContent).join("+")).join("")`

func TestATabShowsAtOnceAndARefusedOneGoesBack(t *testing.T) {
	for name, options := range map[string][]component.Option{"light": nil, "shadow": {component.Shadow()}} {
		t.Run(name, func(t *testing.T) {
			playFar(t, func(s *farStage) {
				tab := store.New("a", refusing("locked"))
				s.showComponent(scene.Define("x-tabs-"+name, options...)(func(context.Context) scene.View { return tabs(s, tab) }))
				s.film(shownTab)
				s.Click("#b")
				s.Click("#c")
				s.Click("#a")
				s.Click("#b")
				s.expectFilm("aaa | bbb | ccc | aaa | bbb")
				expectState(s.stage, tab, "b")

				s.film(shownTab)
				s.Click("#locked")
				s.expectFilm("bbb | lockedlockedlocked | bbb")
				s.expect("errors", "")
			})
		})
	}
}

func TestAnEffectLastsThroughACutAndEndsWithAFreshMount(t *testing.T) {
	playFar(t, func(s *farStage) {
		tab := store.New("a")
		s.show(tabs(s, tab))
		s.film(shownTab)
		s.Cut()
		s.Click("#b")
		s.Wait(`document.documentElement.dataset.live === "disconnected"`)
		s.Resume()
		s.expectFilm("aaa | bbb")

		// The new page differs from the one that the user saw, so the click is lost.
		s.film(shownTab)
		s.Cut()
		s.Click("#c")
		tab.Set(s.t.Context(), "a")
		s.start()
		s.Resume()
		s.Wait(`errors.length`)
		s.expectFilm("bbb | ccc | aaa")
		s.expect("errors", "lost")
	})
}

func TestEffectsDoNotCountAsAChangeOfThePage(t *testing.T) {
	play(t, func(s *stage) {
		s.route("/{$}", "Toggle", scene.Component(func(context.Context) scene.View {
			open := new(store.Value[bool]) // so its name is another in the next session
			return func(ctx context.Context) templ.Component {
				return html(`<button %v>Toggle</button><dialog %v>Hello</dialog><i %v></i>`,
					on.Toggle(ctx, open), dom.Modal(ctx, open), dom.When(ctx, open, true, templ.Attributes{"class": "on"}))
			}
		}))
		s.open("/")
		s.film(`[$("dialog").open, $("i").className]`)
		s.Cut()
		s.Wait(`document.documentElement.dataset.live === "disconnected"`)
		s.Click("button")
		s.start()
		s.Resume()
		s.expectFilm("false, | true,on")
		s.expect("errors", "")
	})
}

func TestAPageWhoseModuleWasCutOffCatchesUp(t *testing.T) {
	t.Parallel()
	s, open := newStage(t, 0), new(store.Value[bool])
	s.route("/{$}", "Late", scene.Live(func(ctx context.Context) templ.Component {
		return html(`<button %v>Open</button><dialog %v>Hello</dialog>`, on.Set(ctx, open, true), dom.Modal(ctx, open))
	}))
	s.start()
	var asked atomic.Bool
	s.Page = browser.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.RawQuery, "parts.js") && !asked.Swap(true) {
			w.Header().Set("Cache-Control", "no-store")
			http.Error(w, "not now", http.StatusBadGateway)
			return
		}
		(*s.mounted.Load()).ServeHTTP(w, r)
	}), "/")
	s.AllowErrors("") // each engine has its own words for the failure
	s.Click("button")
	s.Wait(`$("dialog").matches(":modal")`)
	s.Press("", "Escape")
	s.Wait(`!$("dialog").open`)
	s.Click("button")
	s.Wait(`$("dialog").matches(":modal")`)
}

func TestAStarShowsAtOnceAndAFailedOneGoesBack(t *testing.T) {
	playFar(t, func(s *farStage) {
		s.expected = errRefused.Error()
		var starred, broken store.Value[bool]
		star := func(ctx context.Context, to bool) error {
			if broken.Peek() {
				return errRefused
			}
			starred.Set(ctx, to)
			return nil
		}
		s.show(func(ctx context.Context) templ.Component {
			is := starred.Get(ctx)
			return html(`<p class="row %v"><button title="%v" aria-pressed="%v" %v>Star</button></p>`, s.beat(ctx), s.beat(ctx), is,
				on.Click(ctx, on.With(star, !is),
					on.Meanwhile("button", templ.Attributes{"aria-pressed": fmt.Sprint(!is), "title": false}),
					on.Meanwhile("p", templ.Attributes{"class": "row saving"})))
		})
		const look = `[$("button").ariaPressed, $("button").title.slice(0, 4), $("p").className.replace(/ ?beat./, "")]`
		s.film(look)
		s.Click("button")
		s.expectFilm("false,beat,row | true,,row saving | true,beat,row")

		broken.Set(s.t.Context(), true)
		s.film(look)
		s.Click("button")
		s.expectFilm("true,beat,row | false,,row saving | true,beat,row")
		s.expect("errors", "failed")
	})
}

func TestMeanwhileLastsUntilTheLoadsOfItsEventHaveAnswered(t *testing.T) {
	play(t, func(s *stage) {
		answers := make(chan string, 1)
		answers <- "old"
		s.route("/{$}", "Load", scene.Component(func(ctx context.Context) scene.View {
			round := new(store.Value[int])
			text, _ := component.Load(ctx, func(ctx context.Context) (string, error) {
				round.Get(ctx)
				select {
				case answer := <-answers:
					return answer, nil
				case <-ctx.Done():
					return "", ctx.Err()
				}
			})
			return func(ctx context.Context) templ.Component {
				return html(`<button %v>%v</button><b>%v</b>`,
					on.Set(ctx, round, 1, on.Meanwhile("button", templ.Attributes{"class": "waiting"})), text.Get(ctx), round.Get(ctx))
			}
		}))
		s.open("/")
		s.film(`$("button").matches(".waiting") || $("button").textContent === "new"`)
		s.Click("button")
		s.Wait(`$("b").textContent === "1"`)
		answers <- "new"
		s.expectFilm("false | true")
		s.ExpectCount(".waiting", 0)
	})
}

func TestAModalFollowsItsValueBothWays(t *testing.T) {
	playFar(t, func(s *farStage) {
		var stuck store.Value[bool]
		open := store.New(true, store.Guard(func(next bool) (bool, error) { return next || stuck.Peek(), nil }))
		s.show(func(ctx context.Context) templ.Component {
			return html(`<button id="open" %v>Open</button><dialog class="%v" %v><input><button id="close" %v>Close</button></dialog>`,
				on.Set(ctx, open, true), s.beat(ctx), dom.Modal(ctx, open), on.Set(ctx, open, false))
		})
		const isModal = `$("dialog").matches(":modal")`
		s.film(isModal)
		s.Click("#close")
		s.Click("#open")
		s.Type("input", "kept")
		s.Press("", "Escape")
		s.Wait(`document.activeElement === $("#open")`)
		s.Press("", "Enter")
		s.expectFilm("true | false | true | false | true")
		s.ExpectFocus("input")
		s.ExpectValue("input", "kept")
		expectState(s.stage, open, "true")

		stuck.Set(s.t.Context(), true)
		s.film(isModal)
		s.Press("", "Escape")
		s.Wait(`reel.shots[1]`)
		s.expectFilm("true | false | true")

		stuck.Set(s.t.Context(), false)
		push(s.stage, open, false)
		s.expect(isModal, "false")
		s.run(`$("dialog").showModal()`)
		expectState(s.stage, open, "true")
	})
}

func TestAClickOutsideClosesOnlyWhatIsOpen(t *testing.T) {
	playFar(t, func(s *farStage) {
		var open store.Value[bool]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<h1 %v>Title</h1><div %v><button %v>Menu</button><p class="%v" %v %v>Items</p></div>`,
				on.Prevent(ctx, "click", on.StopPropagation()), on.Set(ctx, &open, false, on.Outside()), on.Toggle(ctx, &open),
				s.beat(ctx), dom.Show(ctx, &open, true), on.Click(ctx, s.noting("outside"), on.Outside()))
		})
		s.Click("h1")
		s.Settle()
		if events := s.live.Stats().Events; events != 0 {
			s.t.Errorf("a click with nothing to close sent %d events", events)
		}
		s.film(`$("div p").hidden`)
		s.Click("button")
		s.Click("div p")
		s.Click("h1")
		s.Click("h1")
		s.expectFilm("true | false | true")
		s.ExpectText("#heard", "outside")
	})
}

func TestArrowKeysNeedNoServer(t *testing.T) {
	playFar(t, func(s *farStage) {
		tab := store.New("one")
		var menu, list store.Value[bool]
		s.show(func(ctx context.Context) templ.Component {
			var tabs, items, options []templ.Component
			for _, name := range []string{"one", "two", "three"} {
				tabs = append(tabs, html(`<button role="tab" %v %v>%v</button>`,
					on.Set(ctx, tab, name), dom.When(ctx, tab, name, templ.Attributes{"aria-selected": "true"}), name))
				items = append(items, html(`<li role="menuitem" tabindex="-1" %v>%v</li>`, on.Click(ctx, s.noting("item "+name)), name))
				options = append(options, html(`<li role="option" class="%v" %v>%v</li>`, s.beat(ctx), on.Click(ctx, s.noting("option "+name)), name))
			}
			return html(`<div role="tablist" %v>%v<button role="tab" disabled>off</button></div>
				<button id="opener" aria-controls="menu" %v>Menu</button><ul id="menu" role="menu" %v %v %v>%v</ul>
				<form %v><input role="combobox" aria-controls="list" %v></form><ul id="list" role="listbox" %v %v %v>%v</ul>`,
				dom.Arrows(ctx), templ.Join(tabs...),
				on.Toggle(ctx, &menu), dom.Arrows(ctx), dom.Show(ctx, &menu, true), on.Set(ctx, &menu, false), templ.Join(items...),
				on.Signal(ctx, "submit", s.noting("submit"), on.PreventDefault()), on.Set(ctx, &list, true),
				dom.Arrows(ctx), dom.Show(ctx, &list, true), on.Set(ctx, &list, false), templ.Join(options...))
		})
		s.film(`$("[role=tab][aria-selected]").textContent`)
		s.keys("[role=tab]", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft", "Home", "End")
		s.expectFilm("one | two | three | one | three | one | three")
		s.ExpectFocus("[role=tab][aria-selected]")

		s.run(`$("#opener").focus()`)
		s.film(`$("#menu").hidden`)
		s.keys("", "ArrowUp", "ArrowDown", "ArrowDown", "Enter", "ArrowDown", "Escape", "Enter")
		s.Wait(`document.activeElement === $("[role=menuitem]")`)
		s.keys("", "End", "Space")
		s.expectFilm("true | false | true | false | true | false | true")
		s.ExpectFocus("#opener")

		s.film(`[$("#list").hidden, $("#list [aria-selected]")?.textContent,
			$("#list [aria-selected]")?.id === ($("input").getAttribute("aria-activedescendant") ?? undefined)].join("")`)
		s.keys("input", "ArrowDown", "End", "ArrowUp", "Enter", "Enter")
		s.expectFilm("truetrue | falseonetrue | falsethreetrue | falsetwotrue | truetrue")
		s.ExpectFocus("input")
		s.ExpectText("#heard", "item two item three option two submit")
	})
}

func TestAClickCopiesPlaysAndFillsTheScreen(t *testing.T) {
	playFar(t, func(s *farStage) {
		s.show(func(ctx context.Context) templ.Component {
			return html(`<div class="%v"><code>a &lt; b</code><button id="copy" %v>Copy</button><button id="play" %v>Play</button>
				<button id="full" %v>Full</button><audio></audio></div>`,
				s.beat(ctx), dom.Copy(ctx, "code"), dom.TogglePlay(ctx, "audio"), dom.ToggleFullscreen(ctx, "div"))
		})
		// A test's browser has no clipboard, speaker or screen of its own. What each of those needs is the user's activation.
		s.run(`window.deeds = [];
			const deed = (name, then) => async function (...values) {
				deeds.push([name, ...values, navigator.userActivation.isActive].join(" "));
				then?.(this);
			};
			const setPaused = (value) => (audio) => Object.defineProperty(audio, "paused", { value, configurable: true });
			Object.assign($("audio"), { play: deed("play", setPaused(false)), pause: deed("pause", setPaused(true)) });
			navigator.clipboard.writeText = deed("copy");
			$("div").requestFullscreen = deed("full", () => { throw Error("refused") }); 0`)
		s.Cut()
		s.film(`$("#copy").hasAttribute("data-copied")`)
		for _, button := range []string{"#copy", "#play", "#play", "#full"} {
			s.Click(button)
		}
		s.Wait(`reel.shots.join() === "false,true,false"`)
		s.expect("deeds", "copy a < b true,play true,pause true,full true")
		s.expect("errors", "failed")
		s.Resume()
	})
}
