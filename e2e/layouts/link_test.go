package layouts

import (
	"compress/gzip"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

func TestTheShellStaysAndEachPageMountsAfresh(t *testing.T) {
	both(t, func(a *app) {
		a.config.Development = true
		a.routePage("a", "b")
		p := a.begin()
		expectPage(p, "a", "1")
		p.Click("#b")
		expectPage(p, "b", "1")
		p.ExpectText("#seen", "link second dark") // the new request's values and URL, and the shell's context
		p.ExpectText("#via", "load")
		p.ExpectTitle("/b")
		p.Click("#tab")
		p.ExpectURL("/b?tab=next&via=link")
		a.expectMounted("shell", "b")

		p.Click("#a")
		expectPage(p, "a", "1")
		p.Click("#a") // the same page again
		p.ExpectText("#count", "0")
		p.Back()
		expectPage(p, "b", "1")
		p.ExpectText("#tab", "next")
		p.Forward()
		expectPage(p, "a", "1")
		a.expectMounted("shell", "a")
		same(a, "sockets", a.sockets.Load(), 1)
		same(a, "setups of the shell", a.setupsOf("shell"), 1)
	})
}

func TestAPageWithNoPersistentComponentTakesOverTheSocket(t *testing.T) {
	both(t, func(a *app) {
		var runs atomic.Int32
		for _, name := range []string{"a", "b"} {
			a.route("/"+name, func(*http.Request) templ.Component {
				runs.Add(1)
				return html(`%v%v`, templ.Raw(links), a.counter(name))
			})
		}
		p := a.open("/a")
		for _, name := range []string{"b", "a", "b"} {
			a.ticks.Update(a.t.Context(), func(n int) int { return n + 1 })
			p.Click("#" + name)
			p.ExpectText("h1", name)
			p.Click("#count")
			p.ExpectText("#count", "1")
			a.expectMounted(name)
		}
		same(a, "sockets", a.sockets.Load(), 1)
		same(a, "runs of the handlers", runs.Load(), 5) // the load, its connect, and the links
		p.Cut()
		p.Resume()
		p.Click("#count")
		p.ExpectText("#count", "2")
		same(a, "setups", a.setupsOf("b"), 2)
	})
}

func TestOtherPropsOrNoShellEndIt(t *testing.T) {
	both(t, func(a *app) {
		a.routePage("a")
		a.route("/b", func(*http.Request) templ.Component { return around(shell(shellProps{a, "2"}), a.counter("b")) })
		a.route("/c", func(*http.Request) templ.Component { return html(`%v%v`, templ.Raw(links), a.counter("c")) })
		p := a.begin()
		p.Click("#b")
		expectPage(p, "b", "0")
		a.expectMounted("shell2", "b")
		p.Click("#c")
		p.ExpectCount("x-shell", 0)
		a.expectMounted("c")
		p.Click("#a")
		expectPage(p, "a", "0")
		same(a, "sockets", a.sockets.Load(), 1)
	})
}

func TestADefinedShellTakesEachPagesPropsAndSlots(t *testing.T) {
	for name, options := range map[string][]component.Option{"light": {component.Persist()}, "shadow": {component.Persist(), component.Shadow()}} {
		frame := component.Define("x-frame-"+name, func(_ context.Context, title store.Readable[string]) (templ.Component, error) {
			var clicks store.Value[int]
			return scene.View(func(ctx context.Context) templ.Component {
				return html(`<header>%v</header><button id="shell" %v>%v</button><aside>%v</aside>%v`, title.Get(ctx), on.Click(ctx, adding(&clicks)), clicks.Get(ctx),
					around(component.Slot("side"), html(`<u>none</u>`)), around(theme.Provide(func(context.Context) string { return "blue" }), templ.GetChildren(ctx)))
			}), nil
		}, options...)
		t.Run(name, func(t *testing.T) {
			both(t, func(a *app) {
				a.route("/a", func(*http.Request) templ.Component { return html(`%v%v`, templ.Raw(links), frame("A")) })
				a.route("/b", func(*http.Request) templ.Component {
					return html(`%v%v`, templ.Raw(links), around(frame("B"), html(`%v%v`, around(component.Fill("side"), html(`<s>b's</s>`)), a.counter("b"))))
				})
				p := a.begin()
				p.Click("#b")
				p.ExpectText("s", "b's")
				p.Click("#shell")
				p.ExpectText("#shell", "2")
				p.ExpectText("header", "B")
				p.ExpectText("#seen", "link second blue")
				p.Click("#a")
				p.ExpectText("header", "A")
				p.ExpectCount("s, h1", 0)
				p.ExpectText("u", "none")
				a.expectMounted()
			})
		})
	}
}

func TestAProviderAroundTheShellIsTheNewPages(t *testing.T) {
	bare := component.New("x-bare", func(context.Context, component.None) (templ.Component, error) {
		return scene.View(func(ctx context.Context) templ.Component {
			return html(`%v%v`, templ.Raw(links), templ.GetChildren(ctx))
		}), nil
	}, component.Persist())
	both(t, func(a *app) {
		for _, name := range []string{"a", "b"} {
			a.route("/"+name, func(*http.Request) templ.Component {
				return around(theme.Provide(func(context.Context) string { return "of " + name }), around(bare(component.None{}), a.counter(name)))
			})
		}
		p := a.open("/a")
		p.Click("#b")
		p.ExpectText("#seen", "link second of b")
		a.expectMounted("b")
	})
}

func TestAConnectIsAuthorisedAgainstTheNewAddress(t *testing.T) {
	both(t, func(a *app) {
		var closed store.Value[string]
		a.outer = func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if r.URL.Path == closed.Peek() {
				http.Error(w, "no", http.StatusForbidden)
				return
			}
			next.ServeHTTP(w, r)
		}
		a.routePage("a", "b")
		p := a.begin()
		p.Click("#b")
		p.ExpectText("#at", "/b")
		closed.Set(a.t.Context(), "/a")
		p.Cut()
		p.Resume()
		expectPage(p, "b", "1")
		same(a, "setups of the shell", a.setupsOf("shell"), 1)

		closed.Set(a.t.Context(), "/b")
		p.Cut()
		p.Resume()
		p.Click("#count")
		p.ExpectAttribute("html", "data-live", "disconnected")
		p.ExpectText("#count", "1")
	})
}

func TestKeptStateComesThroughADeployAfterALink(t *testing.T) {
	both(t, func(a *app) {
		a.routePage("a", "b")
		p := a.begin()
		p.Click("#count")
		p.Click("#count")
		p.Click("#b")
		expectPage(p, "b", "1")
		same(a, "shutdown", a.deploy().Shutdown(a.t.Context()), nil)
		p.ExpectText("#via", "link")
		p.Click("#count")
		p.ExpectText("#count", "2")
		p.Click("#a")
		expectPage(p, "a", "1")
		same(a, "setups of the shell", a.setupsOf("shell"), 2)
		a.expectMounted("shell", "a")
	})
}

// afterLink has the server do something once it has the whole answer to a link, and before the client has any.
func (a *app) afterLink(f func(w http.ResponseWriter, r *http.Request)) {
	a.outer = func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if !isLink(r) {
			next.ServeHTTP(w, r)
			return
		}
		held := httptest.NewRecorder()
		next.ServeHTTP(held, r)
		f(w, r)
		for name, values := range held.Header() {
			w.Header()[name] = values
		}
		w.WriteHeader(held.Code)
		_, _ = held.Body.WriteTo(w) // the client may have gone
	}
}

func TestADeployInTheMiddleOfALinkKeepsOnlyTheShellsState(t *testing.T) {
	both(t, func(a *app) {
		a.routePage("a", "b")
		a.afterLink(func(_ http.ResponseWriter, r *http.Request) { _ = a.deploy().Shutdown(r.Context()) }) // the page shows whether it has
		p := a.begin()
		p.Click("#count")
		p.Click("#count")
		p.Click("#b")
		expectPage(p, "b", "1")
		a.expectMounted("shell", "b")
	})
}

func TestALinkToAnotherNodeMountsThere(t *testing.T) {
	both(t, func(a *app) {
		a.routePage("a", "b")
		p := a.begin()
		a.deploy()
		p.Click("#b")
		expectPage(p, "b", "0")
		a.expectMounted("shell", "b")
	})
}

func TestAnotherUserNeverGetsTheShell(t *testing.T) {
	signIn := &http.Cookie{Name: "user", Value: "other", Path: "/"}
	identity := func(r *http.Request) string {
		if c, err := r.Cookie("user"); err == nil {
			return c.Value
		}
		return "first"
	}
	for name, route := range map[string]func(a *app){
		"the handler sets a cookie": func(a *app) {
			a.routes.HandleFunc("/c", func(w http.ResponseWriter, r *http.Request) {
				http.SetCookie(w, signIn)
				templ.Handler(scene.Document("c", "", a.inShell(a.counter("c")))).ServeHTTP(w, r)
			})
		},
		"it does so after the components": func(a *app) {
			a.routes.HandleFunc("/c", func(w http.ResponseWriter, r *http.Request) {
				_ = scene.Document("c", "", a.inShell(a.counter("c"))).Render(r.Context(), w) // the page shows whether it has
				http.SetCookie(w, signIn)
			})
		},
		"a redirect sets it": func(a *app) {
			a.routes.HandleFunc("/c", func(w http.ResponseWriter, r *http.Request) {
				if identity(r) == "first" {
					http.SetCookie(w, signIn)
					http.Redirect(w, r, "/c", http.StatusSeeOther)
					return
				}
				templ.Handler(scene.Document("c", "", a.inShell(a.counter("c")))).ServeHTTP(w, r)
			})
		},
	} {
		for suffix, named := range map[string]func(*http.Request) string{"": nil, ", with Identity": identity} {
			t.Run(name+suffix, func(t *testing.T) {
				both(t, func(a *app) {
					a.config.Identity = named
					a.routePage("a")
					route(a)
					p := a.begin()
					p.Click("#c")
					expectPage(p, "c", "0")
					a.expectMounted("shell", "c")
				})
			})
		}
	}
}

func TestALinkThatLeadsToNoLivePageLeavesNothingMounted(t *testing.T) {
	failing := func(err error) func(a *app) {
		element := component.New("x-failing", func(context.Context, component.None) (templ.Component, error) { return nil, err })
		return func(a *app) {
			a.route("/c", func(*http.Request) templ.Component {
				return a.inShell(html(`%v%v`, a.counter("c"), element(component.None{})))
			})
		}
	}
	for name, c := range map[string]struct {
		route    func(a *app)
		body     string
		failures []string
	}{
		"no route":  {func(*app) {}, "404 page not found", nil},
		"a status":  {failing(component.Status(http.StatusForbidden)), "Forbidden", nil},
		"a failure": {failing(errors.New("down")), "templ: failed to render template", []string{"down"}},
		"a redirect": {func(a *app) {
			failing(component.Redirect("/signin"))(a)
			a.route("/signin", func(*http.Request) templ.Component { return html("Sign in") })
		}, "Sign in", nil},
	} {
		t.Run(name, func(t *testing.T) {
			both(t, func(a *app) {
				a.routePage("a")
				c.route(a)
				p := a.begin()
				p.Click("#c")
				p.ExpectText("body", c.body)
				a.expectFailures(c.failures...)
				a.expectMounted()
			})
		})
	}
}

func TestAPageThatNeedsAFullLoadRunsItsHandlerOnce(t *testing.T) {
	both(t, func(a *app) {
		var runs atomic.Int32
		a.routePage("a")
		a.route("/c", func(r *http.Request) templ.Component {
			run := runs.Add(1)
			same(a, "the flash", nav.Flash(r.Context(), "info", "Hello"), nil)
			return html(`%v<script>window.ran = true</script>`, a.inShell(html(`<p id="run">%v</p>%v`, run, a.counter("c"))))
		})
		p := a.begin()
		p.Click("#c")
		expectPage(p, "c", "0")
		p.ExpectText("#run", "1")
		p.ExpectTexts("output", "Hello")
		a.expectMounted("shell", "c")
	})
}

func TestABoundaryInTheShellTakesAPagesFailureAndLetsTheNextOneShow(t *testing.T) {
	guarded := component.New("x-guarded", func(ctx context.Context, a *app) (templ.Component, error) {
		a.track(ctx, "shell")
		return scene.View(func(ctx context.Context) templ.Component {
			return html(`%v%v`, templ.Raw(links), around(component.Boundary(func(error, func(context.Context) error) templ.Component { return html(`<h1>Sorry</h1>`) }), templ.GetChildren(ctx)))
		}), nil
	}, component.Persist())
	broken := component.New("x-broken", func(context.Context, component.None) (templ.Component, error) { return nil, errors.New("down") })
	both(t, func(a *app) {
		a.route("/a", func(*http.Request) templ.Component { return around(guarded(a), a.counter("a")) })
		a.route("/c", func(*http.Request) templ.Component { return around(guarded(a), broken(component.None{})) })
		p := a.open("/a")
		p.Click("#c")
		p.ExpectText("h1", "Sorry")
		a.expectFailures("down")
		p.Click("#a")
		p.ExpectText("h1", "a")
		a.expectMounted("shell", "a")
		same(a, "setups of the shell", a.setupsOf("shell"), 1)
	})
}

func TestAFileInTheShellIsStillThereAfterALink(t *testing.T) {
	tray := component.New("x-tray", func(ctx context.Context, _ component.None) (templ.Component, error) {
		files := upload.New(ctx, upload.Config{MaxBytes: 4 << 20})
		return scene.View(func(ctx context.Context) templ.Component {
			percent := 0
			for _, f := range files.Get(ctx) {
				percent = f.Percent()
			}
			return html(`%v<input %v><b>%v</b>`, templ.Raw(links), files.Input(ctx), percent)
		}), nil
	}, component.Persist())
	both(t, func(a *app) {
		file, linked := filepath.Join(a.t.TempDir(), "file"), make(chan struct{})
		same(a, "the file", os.WriteFile(file, make([]byte, 3<<20), 0o600), nil)
		a.outer = func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if r.Header.Get("Wirelet-Offset") == "1000000" && a.real { // livetest sends all pieces at once
				<-linked
			}
			if r.Method == http.MethodPost && r.URL.Path != "/a" {
				http.Error(w, "this route takes only GET", http.StatusMethodNotAllowed)
				return
			}
			next.ServeHTTP(w, r)
		}
		for _, name := range []string{"a", "b"} {
			a.route("/"+name, func(*http.Request) templ.Component { return html(`%v%v`, tray(component.None{}), a.counter(name)) })
		}
		p := a.open("/a")
		p.Upload("input", file)
		p.Click("#b")
		p.ExpectText("h1", "b")
		close(linked)
		p.ExpectText("b", "100")
	})
}

type gzipWriter struct {
	http.ResponseWriter
	packer *gzip.Writer
}

func (w gzipWriter) Write(p []byte) (int, error) { return w.packer.Write(p) }

func TestTheShellStaysWhateverIsDoneToTheAnswer(t *testing.T) {
	styled := scene.Define("x-styled", component.CSS(`x-styled{z-index:5}`))
	for name, wrap := range map[string]func(a *app, next http.Handler) http.HandlerFunc{
		"a nonce": func(_ *app, next http.Handler) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) {
				nonce := rand.Text()
				w.Header().Set("Content-Security-Policy", "script-src 'nonce-"+nonce+"' 'strict-dynamic'; style-src 'nonce-"+nonce+"'")
				next.ServeHTTP(w, r.WithContext(templ.WithNonce(r.Context(), nonce)))
			}
		},
		"a strict policy, and Minify": func(a *app, next http.Handler) http.HandlerFunc {
			a.config.Minify = true
			return func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Security-Policy", "script-src 'self'; style-src 'self'")
				next.ServeHTTP(w, r)
			}
		},
		"gzip inside Mount": func(_ *app, next http.Handler) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("Accept-Encoding") == "" {
					next.ServeHTTP(w, r)
					return
				}
				w.Header().Set("Content-Encoding", "gzip")
				packer := gzip.NewWriter(w)
				defer packer.Close()
				next.ServeHTTP(gzipWriter{w, packer}, r)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			both(t, func(a *app) {
				for path, content := range map[string]templ.Component{
					"/a": a.counter("a"), "/b": styled(func(context.Context) scene.View {
						return func(context.Context) templ.Component { return a.counter("b") }
					}),
				} {
					a.routes.Handle(path, wrap(a, templ.Handler(scene.Document(path, "", a.inShell(content)))))
				}
				p := a.begin()
				p.Click("#b")
				expectPage(p, "b", "1")
				p.Click("#a")
				expectPage(p, "a", "1")
			})
		})
	}
}

func TestAShellsChildrenCanBeRowsOrShapes(t *testing.T) {
	for name, c := range map[string]struct{ frame, content, selector string }{
		"rows":   {`<table><tbody>%v</tbody></table>`, `<tr><td %v>%v</td></tr>`, "tbody > tr > td"},
		"shapes": {`<svg>%v</svg>`, `<text y="20" %v>%v</text>`, "svg > text"},
	} {
		frame := scene.Define("x-"+name, persist)
		t.Run(name, func(t *testing.T) {
			both(t, func(a *app) {
				for _, name := range []string{"a", "b"} {
					a.route("/"+name, func(*http.Request) templ.Component {
						var clicks store.Value[int]
						return html(`%v%v`, templ.Raw(links), around(frame(func(ctx context.Context) scene.View {
							a.track(ctx, "shell")
							return func(ctx context.Context) templ.Component { return html(c.frame, templ.GetChildren(ctx)) }
						}), scene.View(func(ctx context.Context) templ.Component {
							return html(c.content, on.Click(ctx, adding(&clicks)), fmt.Sprint(name, clicks.Get(ctx)))
						})))
					})
				}
				p := a.open("/a")
				p.Click("#b")
				p.ExpectText(c.selector, "b0")
				p.Click(c.selector)
				p.ExpectText(c.selector, "b1")
				same(a, "setups of the shell", a.setupsOf("shell"), 1)
			})
		})
	}
}

func TestANewPageLoadsItsDataOnceAndForItsOwnAddress(t *testing.T) {
	both(t, func(a *app) {
		var loads store.List[string]
		loading := component.New("x-loading", func(ctx context.Context, _ component.None) (templ.Component, error) {
			address, tab := nav.URL(ctx), nav.Query(ctx, "tab", "first")
			loaded, err := component.Load(ctx, func(ctx context.Context) (string, error) {
				text := address.Get(ctx).Path + " " + tab.Get(ctx)
				loads.Append(context.Background(), text)
				return text, nil
			})
			return scene.View(func(ctx context.Context) templ.Component {
				return html(`<h1>%v</h1><a id="next" href="%v" %v>Next</a>`, loaded.Get(ctx), nav.Href(ctx, "tab", "third"), nav.Link(ctx))
			}), err
		})
		for _, path := range []string{"/a", "/b"} {
			a.route(path, func(*http.Request) templ.Component { return a.inShell(loading(component.None{})) })
		}
		p := a.begin()
		p.Click("#b")
		p.ExpectText("#at", "/b")
		p.Click("#next")
		p.ExpectText("h1", "/b third")
		same(a, "loads", fmt.Sprint(loads.Peek()), "[/a first /b second /b third]")
	})
}

func TestAGuardedPageInAShellAsksOnlyWhileItIsThere(t *testing.T) {
	both(t, func(a *app) {
		type note struct{ Text string }
		a.routePage("b", "c")
		a.route("/a", func(*http.Request) templ.Component {
			return a.inShell(page(func(ctx context.Context) scene.View {
				f := form.New(ctx, note{}, nil, form.Guard("Leave?"))
				return func(ctx context.Context) templ.Component {
					return html(`<h1>a</h1><form %v><input %v></form>`, f.Submit(ctx, func(context.Context, note) error { return nil }), f.Field(ctx, "text"))
				}
			}))
		})
		var asked atomic.Int32
		a.answer = func(string) bool { return asked.Add(1) > 1 }
		p := a.begin()
		p.Type("input", "unsaved")
		p.Settle()
		p.Click("#b")
		p.ExpectValue("input", "unsaved")
		p.Click("#b")
		expectPage(p, "b", "1")
		p.Click("#c")
		expectPage(p, "c", "1")
		same(a, "questions", asked.Load(), 2)
	})
}

func TestAPersistentComponentNeedsAHost(t *testing.T) {
	defer func() {
		if problem := fmt.Sprint(recover()); !strings.Contains(problem, "drop Persist or Hostless") {
			t.Errorf("got %s", problem)
		}
	}()
	scene.Define("x-nowhere", persist, component.Hostless())
}
