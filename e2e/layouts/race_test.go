package layouts

import (
	"context"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// These need a browser, since only there can the user act while a link is on its way.

func inBrowser(t *testing.T, test func(a *app, begin func() *browser.Page)) {
	t.Parallel()
	a := newApp(t, true)
	test(a, func() *browser.Page { return a.begin().(*browser.Page) })
}

// holdAnswers keeps the answers for a path from the client until release is called. held says that one is ready.
func (a *app) holdAnswers(path string) (held chan struct{}, release func()) {
	held, released := make(chan struct{}, 8), make(chan struct{})
	a.afterLink(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == path {
			held <- struct{}{}
			<-released
		}
	})
	release = sync.OnceFunc(func() { close(released) })
	return held, release
}

func TestTheOldPageGoesOnWhileALinkIsOnItsWay(t *testing.T) {
	inBrowser(t, func(a *app, begin func() *browser.Page) {
		a.routePage("a", "b")
		held, release := a.holdAnswers("/b")
		defer release()
		p := begin()
		p.Click("#b")
		<-held
		a.ticks.Set(t.Context(), 7)
		p.Click("#count")
		p.Click("#shell")
		p.Wait(`$("#ticks").textContent == 7 && $("i").textContent == 7 && $("#count").textContent == 1 && $("#shell").textContent == 2`)
		p.Wait(`$("h1").textContent == "a" && $("#at").textContent == "/a" && $("progress[data-live-progress]")?.checkVisibility()`)
		release()
		expectPage(p, "b", "2")
		p.ExpectText("i", "7")
		p.ExpectCount("progress", 0)
		a.expectMounted("shell", "b")
	})
}

func TestALinkThatIsOvertakenLeavesNothing(t *testing.T) {
	for name, body := range map[string]func(a *app, page templ.Component) templ.Component{
		"in a shell": (*app).inShell,
		"with none": func(_ *app, page templ.Component) templ.Component {
			return html(`%v<button id="shell">1</button>%v`, templ.Raw(links), page)
		},
	} {
		t.Run(name, func(t *testing.T) {
			inBrowser(t, func(a *app, begin func() *browser.Page) {
				for _, name := range []string{"a", "b", "c"} {
					a.route("/"+name, func(*http.Request) templ.Component { return body(a, a.counter(name)) })
				}
				held, release := a.holdAnswers("/b")
				defer release()
				p := begin()
				shells := make([]string, a.setupsOf("shell"), 2)
				copy(shells, []string{"shell"})
				p.Eval(`history.pushState({}, "", "?later")`, nil)
				p.Click("#b")
				<-held
				p.Eval("history.back()", nil) // within the page, so no other link follows
				a.expectMounted(append(shells, "a")...)

				p.Click("#b")
				<-held
				p.Click("#c")
				p.ExpectText("h1", "c")
				release()
				a.expectMounted(append(shells, "c")...)
				for range 3 {
					p.Eval(`for (const id of "acac") $("#" + id).click()`, nil)
					p.Eval(`$("#a").click()`, nil)
				}
				p.ExpectText("h1", "a")
				p.ExpectText("#shell", "1")
				a.expectMounted(append(shells, "a")...)
				same(a, "sockets", a.sockets.Load(), 1)
			})
		})
	}
}

func TestAnOvertakenSetupIsCancelled(t *testing.T) {
	inBrowser(t, func(a *app, begin func() *browser.Page) {
		began := make(chan struct{})
		a.routePage("a", "c")
		a.route("/b", func(*http.Request) templ.Component {
			return a.inShell(page(func(ctx context.Context) scene.View {
				a.track(ctx, "b")
				close(began)
				<-ctx.Done()
				return func(context.Context) templ.Component { return html("late") }
			}))
		})
		p := begin()
		p.Click("#b")
		<-began
		p.Click("#c")
		expectPage(p, "c", "1")
		a.expectMounted("shell", "c")
	})
}

func TestALinkDoesNotWaitLongForASlowHandler(t *testing.T) {
	inBrowser(t, func(a *app, begin func() *browser.Page) {
		a.routePage("b")
		a.route("/a", func(*http.Request) templ.Component {
			return a.inShell(scene.View(func(ctx context.Context) templ.Component {
				return html(`<button id="slow" %v>Slow</button>`, on.Click(ctx, func(ctx context.Context) error { <-ctx.Done(); return nil }))
			}))
		})
		p := begin()
		p.Click("#slow")
		p.Click("#b")
		expectPage(p, "b", "0")
		a.expectMounted("shell", "b")
	})
}

func TestACutInTheMiddleOfALinkLosesNeitherTheShellNorAClick(t *testing.T) {
	for name, persists := range map[string]bool{"in a shell": true, "with none": false} {
		t.Run(name, func(t *testing.T) {
			inBrowser(t, func(a *app, begin func() *browser.Page) {
				mounted := []string{"b"}
				for _, name := range []string{"a", "b"} {
					a.route("/"+name, func(*http.Request) templ.Component {
						if persists {
							return a.inShell(a.counter(name))
						}
						return html(`%v<button id="shell">1</button>%v`, templ.Raw(links), a.counter(name))
					})
				}
				if persists {
					mounted = append(mounted, "shell")
				}
				p := begin()
				// From the moment of the swap, the socket swallows what it is given.
				p.Eval(`const send = WebSocket.prototype.send;
					WebSocket.prototype.send = function (text) { if (text.startsWith("[5,")) window.dead = this; if (window.dead !== this) send.call(this, text) }`, nil)
				p.Click("#b")
				p.Wait(`$("h1").textContent === "b"`)
				p.Click("#count")
				p.Cut()
				p.Resume()
				p.ExpectText("#count", "1")
				p.ExpectText("#shell", "1")
				same(a, "setups of the page", a.setupsOf("b"), 1)
				a.expectMounted(mounted...)
			})
		})
	}
}

func TestAClickOnTheNewPageNeedsNoAnswerToTheLink(t *testing.T) {
	inBrowser(t, func(a *app, begin func() *browser.Page) {
		a.routePage("a", "b")
		p := begin()
		p.Eval(`const send = WebSocket.prototype.send; window.sent = [];
			WebSocket.prototype.send = function (text) { sent.push(text[1]); send.call(this, text) };
			document.addEventListener("wirelet:navigate", () => { $("#count").click(); window.early = sent.slice(-2).join() })`, nil)
		p.Click("#b")
		p.Wait(`window.early === "5,1"`)
		p.ExpectText("#count", "1")
		p.ExpectText("h1", "b")
	})
}

func TestAPersistentComponentThatGoesWhileALinkIsOnItsWayComesBack(t *testing.T) {
	inBrowser(t, func(a *app, begin func() *browser.Page) {
		a.routePage("b")
		a.route("/a", func(*http.Request) templ.Component {
			return around(component.Observe(), scene.View(func(ctx context.Context) templ.Component {
				return scene.If(a.ticks.Get(ctx) == 0, "%v", a.inShell(a.counter("a")))
			}))
		})
		held, release := a.holdAnswers("/b")
		defer release()
		p := begin()
		p.Click("#b")
		<-held
		a.ticks.Set(t.Context(), 1)
		a.expectMounted("b")
		release()
		expectPage(p, "b", "0")
		a.expectMounted("shell", "b")
	})
}

func TestAnEventOfTheOldPageNeverRunsOnTheNew(t *testing.T) {
	for name, layout := range layouts {
		t.Run(name, func(t *testing.T) {
			inBrowser(t, func(a *app, _ func() *browser.Page) {
				var heard store.List[string]
				for _, name := range []string{"a", "b"} {
					a.route("/"+name, func(*http.Request) templ.Component {
						return layout(a, scene.Live(func(ctx context.Context) templ.Component {
							return html(`<h1>%v</h1><input %v>`, name, on.Change(ctx, func(ctx context.Context, text string) error {
								heard.Append(ctx, name+" "+text)
								return nil
							}))
						}))
					})
				}
				p := a.open("/a").(*browser.Page)
				p.Type("input", "one")
				p.Click("h1")
				p.Type("input", " two")
				p.Eval(`window.old = $("input"); $("#b").click()`, nil) // the field goes while it has the focus
				p.ExpectText("h1", "b")
				p.Eval(`old.dispatchEvent(new Event("change"))`, nil)
				p.Type("input", "three")
				p.Click("h1")
				p.Settle()
				same(a, "heard", fmt.Sprint(heard.Peek()), "[a one b three]")
			})
		})
	}
}

func TestALinkDuringACutKeepsTheShellAndReportsWhatCouldNotBeSent(t *testing.T) {
	inBrowser(t, func(a *app, begin func() *browser.Page) {
		var refused atomic.Bool
		a.outer = func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if refused.Load() && r.Header.Get("Upgrade")+r.Header.Get("Wirelet-Request") != "" {
				http.Error(w, "no connections", http.StatusBadGateway)
				return
			}
			next.ServeHTTP(w, r)
		}
		a.routePage("a", "b")
		p := begin()
		p.Eval(`window.errors = []; addEventListener("wirelet:error", (event) => errors.push(event.detail.reason), true)`, nil)
		p.AllowErrors("502")
		refused.Store(true)
		p.Cut()
		p.Resume()
		p.Click("#count")
		p.Click("#shell")
		p.Click("#b")
		p.Wait(`$("h1").textContent === "b"`)
		refused.Store(false)
		p.Wait(`dispatchEvent(new Event("online")) && errors.join() === "lost"`)
		expectPage(p, "b", "2")
		same(a, "setups of the shell", a.setupsOf("shell"), 1)
		a.expectMounted("shell", "b")
	})
}

func TestThePageIsBusyFromTheClickOfItsFirstLink(t *testing.T) {
	inBrowser(t, func(a *app, _ func() *browser.Page) {
		for _, name := range []string{"a", "b"} {
			a.route("/"+name, func(*http.Request) templ.Component { return html(`%v%v`, templ.Raw(links), a.counter(name)) })
		}
		p := a.open("/a").(*browser.Page)
		var busy bool
		p.Eval(`$("#b").click(), "busy" in document.documentElement.dataset`, &busy)
		same(a, "busy while the code for links loads", busy, true)
		same(a, "the heading once it has settled", p.Text("h1"), "b")
	})
}
