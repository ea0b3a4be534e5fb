package scenarios

import (
	"context"
	"fmt"
	"net/http"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

func TestAScriptRunsWhenItIsNewAndOnlyThen(t *testing.T) {
	play(t, func(s *stage) {
		var playing store.Value[bool]
		s.show(func(ctx context.Context) templ.Component {
			name := map[bool]string{false: "play", true: "pause"}[playing.Get(ctx)]
			return html(`<p>%v</p><script>function `+name+`() { (window.calls ??= []).push("`+name+`") }</script>
				<button onclick="`+name+`()" %v>Go</button><script>window.runs = (window.runs ?? 0) + 1</script>%v`,
				s.ticks.Get(ctx), on.Click(ctx, setting(&playing, !playing.Get(ctx))),
				when(playing.Get(ctx), `<div>%v<script>window.found = document.querySelector("#child")?.id</script></div>`,
					scene.Live(func(context.Context) templ.Component { return html(`<b id="child"></b>`) })))
		})
		for range 3 {
			s.Click("button")
			s.Settle()
			s.tick()
		}
		s.restart()
		s.expect(`[calls, runs, found]`, "play,pause,play,1,child")
	})
}

func TestAPatchedScriptOrStyleNeedsThePagesNonce(t *testing.T) {
	play(t, func(s *stage) {
		s.allowed = []string{"Content Security Policy", "Content-Security-Policy", "Refused to"}
		var shown store.Value[bool]
		var requests store.Value[int]
		s.routes.HandleFunc("/{page}", func(w http.ResponseWriter, r *http.Request) {
			requests.Update(r.Context(), func(n int) int { return n + 1 })
			nonce := fmt.Sprint("nonce", requests.Peek())
			w.Header().Set("Content-Security-Policy", fmt.Sprintf("script-src 'nonce-%s' 'strict-dynamic'; style-src 'nonce-%[1]s'", nonce))
			body := scene.Live(func(ctx context.Context) templ.Component {
				return html(`<button %v>Show</button><a href="/next">Next</a><style nonce="%v">a{z-index:4}</style>%v`,
					on.Click(ctx, setting(&shown, !shown.Get(ctx))), templ.GetNonce(ctx), when(shown.Get(ctx),
						`<script>window.ran.push("none")</script><script src="/missing.js"></script><script nonce="guess">window.ran.push("guess")</script>
						<script nonce="%v">window.ran.push("own")</script><style nonce="%v">button{z-index:5}</style>`, templ.GetNonce(ctx), templ.GetNonce(ctx)))
			})
			templ.Handler(scene.Document(r.PathValue("page"), "", body)).ServeHTTP(w, r.WithContext(templ.WithNonce(r.Context(), nonce)))
		})
		s.open("/first")
		for _, next := range []bool{true, false} {
			s.run(`window.ran = []`)
			s.Click("button")
			s.Settle()
			s.expect(`[ran, $$("a,button").map((element) => getComputedStyle(element).zIndex)]`, "own,5,4")
			s.Click("button")
			s.Settle()
			if next {
				s.run(markDocument)
				s.Click("a")
				s.ExpectTitle("next")
				s.expect(sameDocument, "true")
			}
		}
	})
}

func TestAClipChangesOnlyWithItsSource(t *testing.T) {
	play(t, func(s *stage) {
		s.routes.HandleFunc("/file/", serveFile)
		clips, captions := store.New([]string{"a"}), store.New("en")
		s.show(func(ctx context.Context) templ.Component {
			track := func(language string) templ.Component {
				return html(`<track srclang="%v" src="data:text/vtt,WEBVTT" %v>`, language, templ.Attributes{"default": captions.Get(ctx) == language})
			}
			return html(`<video preload="metadata" title="%v">%v%v%v</video>`, s.ticks.Get(ctx), component.For(clips, itself, func(name string) templ.Component {
				return html(`<source src="/file/%v.wav">`, name)
			}), track("en"), track("de"))
		})
		s.Wait(`$("video").currentSrc.endsWith("/a.wav")`)
		s.run(`window.emptied = 0; $("video").onemptied = () => emptied++`)
		s.tick()
		push(s, captions, "de")
		s.expect(`[emptied, $$("track").map((element) => element.track.mode)]`, "0,disabled,showing")
		push(s, clips, []string{"b"})
		s.Wait(`$("video").currentSrc.endsWith("/b.wav")`)
	})
}

func TestAFreshMountLeavesTheHistoryAloneAndReloadsOnlyFramesThatDiffer(t *testing.T) {
	play(t, func(s *stage) {
		s.routes.HandleFunc("/file/", serveFile)
		var file store.Value[string]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<iframe src="/file/same.html"></iframe><iframe src="/file/a%v.html"></iframe>`, file.Peek())
		}, ownTab)
		const shown = `$$("iframe").map((frame) => frame.contentDocument.body?.textContent).join() === `
		s.Wait(shown + `"same,a"`)
		s.run(`window.entries = history.length; $("iframe").contentDocument.body.append("!")`)
		file.Set(s.t.Context(), "b")
		s.restart()
		s.Wait(shown + `"same!,ab"`)
		s.expect(`history.length - entries`, "0")
	})
}

func TestTheFocusReturnsFromADialogThatAPatchRemoves(t *testing.T) {
	for name, element := range map[string]component.Element[scene.Setup]{"light": scene.Component, "shadow": shadowed} {
		t.Run(name, func(t *testing.T) {
			play(t, func(s *stage) {
				var shown store.Value[string]
				show := func(kind string) on.Handler {
					return func(ctx context.Context) error {
						if shown.Set(ctx, kind); kind == "modal" {
							return dom.ShowModal(ctx, "dialog")
						}
						return nil
					}
				}
				s.route("/{$}", "Dialogs", element(func(context.Context) scene.View {
					return func(ctx context.Context) templ.Component {
						return html(`<button id="modal" %v>Modal</button><button id="plain" %v>Plain</button>%v`,
							on.Click(ctx, show("modal")), on.Click(ctx, show("plain")),
							when(shown.Get(ctx) != "", `<dialog %v><button id="done" autofocus %v>Done</button></dialog>`,
								templ.Attributes{"open": shown.Get(ctx) == "plain"}, on.Click(ctx, show(""))))
					}
				}))
				s.open("/")
				for _, opener := range []string{"#modal", "#plain"} {
					s.Press(opener, "Enter")
					s.ExpectFocus("#done")
					s.Press("", "Enter")
					s.ExpectCount("dialog", 0)
					s.ExpectFocus(opener)
				}
			})
		})
	}
}

func TestARowThatMovesKeepsWhatIsInItsShadowRoot(t *testing.T) {
	play(t, func(s *stage) {
		names := store.New([]string{"a", "b", "c"})
		s.show(func(context.Context) templ.Component {
			return component.For(names, itself, func(name string) templ.Component {
				return shadowed(func(context.Context) scene.View {
					var text store.Value[string]
					return func(ctx context.Context) templ.Component {
						return html(`<input id="%v" %v><div style="height:20px;overflow:auto"><p style="height:99px"></p></div><dialog><button></button></dialog>`,
							name, on.Bind(ctx, &text))
					}
				})
			})
		}, ownTab)
		s.run(`delete Element.prototype.moveBefore`)
		s.Type("#a", "held")
		s.Press("", "ArrowLeft")
		s.run(`$("#a + div").scrollTop = 30`)
		push(s, names, []string{"b", "c", "a"})
		s.ExpectFocus("#a")
		s.Type("#a", "-")
		s.ExpectValue("#a", "hel-d")
		s.expect(`Math.round($("#a + div").scrollTop)`, "30")

		s.run(`$("#a ~ dialog").showModal()`)
		push(s, names, []string{"a", "b", "c"})
		s.ExpectFocus("#a ~ dialog:modal button")
	})
}

func TestAPaneKeepsItsPlaceOrFollowsItsEnd(t *testing.T) {
	play(t, func(s *stage) {
		numbers := func(from, to int) (all []string) {
			for n := from; n < to; n++ {
				all = append(all, fmt.Sprint(n))
			}
			return all
		}
		lines := store.New(numbers(100, 130))
		pane := func(id, how string) templ.Component {
			return html(`<div id="%v" %v style="height:200px;overflow:auto"><button>Older</button><ul>%v</ul></div>`,
				id, templ.Attributes{"data-keep-scroll": templ.KV(how, how != "")}, component.For(lines, itself, func(line string) templ.Component {
					return html(`<li class="n%v" style="height:20px"><b>%v</b></li>`, line, line)
				}))
		}
		s.show(func(context.Context) templ.Component {
			return templ.Join(pane("place", "place"), pane("end", "end"), pane("plain", ""))
		})
		s.run(`window.topOf = (row) => Math.round($(row).getBoundingClientRect().top);
			window.atEnd = () => $("#end").scrollHeight - $("#end").scrollTop - 200 < 2`)
		s.Wait(`atEnd()`)
		s.run(`window.was = topOf("#place .n100")`)
		push(s, lines, numbers(50, 140))
		s.expect(`[topOf("#place .n100") - was, atEnd(), $("#plain").scrollTop]`, "0,true,0")

		// Once the user has scrolled away, an end is not followed.
		s.run(`$("#end").scrollTop = 0; window.was = topOf("#end .n50")`)
		push(s, lines, numbers(0, 150))
		s.expect(`[topOf("#end .n50") - was, atEnd()]`, "0,false")
		s.run(`$("#end").scrollTop = 9999`)
		push(s, lines, numbers(20, 170))
		s.expect(`atEnd()`, "true")
	})
}
