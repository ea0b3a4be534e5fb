package livetest_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// A board is an app whose server can be replaced. Its fields outlive a server, as a database would.
type board struct {
	t       *testing.T
	server  atomic.Pointer[livewire.Server]
	user    atomic.Value       // the name that Config.Identity gives
	posts   store.List[string] // each stored once, under its on.ID
	rows    store.List[string]
	draft   store.Value[string]
	holding atomic.Bool   // the next post is stored, and then waits for release or for its session to end
	held    chan struct{} // tells that it is waiting
	release chan struct{}
	// lastHandshake makes the next handshake the last that the present server gets.
	lastHandshake atomic.Bool

	mu  sync.Mutex
	ids []string // of each run of post
}

// bothBoards runs a body against livetest and a browser, each with a board of its own that renders the view.
func bothBoards(t *testing.T, render func(*board, ctx) parts, body func(*board, livetest.Page)) {
	t.Parallel()
	run := func(t *testing.T, open func(http.Handler) livetest.Page) {
		b := &board{t: t, held: make(chan struct{}, 1), release: make(chan struct{})}
		b.user.Store("ann")
		b.rows.Set(t.Context(), []string{"a", "b", "c"})
		b.deploy("1")
		page := document(element("x-board", func(ctx) view {
			return func(c ctx) parts {
				shown := render(b, c)
				for _, post := range b.posts.Get(c) {
					shown = append(shown, `<h2>`, plain(post), `</h2>`)
				}
				return shown
			}
		}))
		body(b, open(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			server := b.server.Load()
			if r.Header.Get("Upgrade") != "" && b.lastHandshake.Swap(false) {
				b.deploy("1")
			}
			server.Mount(page).ServeHTTP(w, r)
		})))
	}
	t.Run("livetest", func(t *testing.T) { run(t, func(h http.Handler) livetest.Page { return livetest.Open(t, h, "/") }) })
	t.Run("browser", func(t *testing.T) { run(t, func(h http.Handler) livetest.Page { return browser.Open(t, h, "/") }) })
}

// inPlaceAndThroughAReload is bothBoards for a body that deploys the version it is given: the same one, and a new one.
func inPlaceAndThroughAReload(t *testing.T, render func(*board, ctx) parts, body func(b *board, page livetest.Page, version string)) {
	t.Parallel()
	for name, version := range map[string]string{"same version": "1", "new version": "2"} {
		t.Run(name, func(t *testing.T) {
			bothBoards(t, render, func(b *board, page livetest.Page) { body(b, page, version) })
		})
	}
}

// deploy puts a new server in place. The old one stops as in a crash: it waits for no handler.
func (b *board) deploy(version string) {
	old := b.server.Swap(newServer(livewire.Config{
		Version: version, Secret: bytes.Repeat([]byte("s"), 32),
		Identity: func(*http.Request) string { return b.user.Load().(string) },
	}))
	if old != nil {
		now, cancel := context.WithCancel(b.t.Context())
		cancel()
		old.Shutdown(now)
	}
}

func (b *board) post(c ctx, m message) error {
	b.mu.Lock()
	isNew := !slices.Contains(b.ids, on.ID(c))
	b.ids = append(b.ids, on.ID(c))
	b.mu.Unlock()
	if isNew {
		b.posts.Append(c, m.Text)
	}
	if b.holding.Swap(false) {
		b.held <- struct{}{}
		select {
		case <-b.release:
		case <-c.Done():
		}
	}
	return nil
}

// postAndHold submits text, and returns once it is stored and not yet acknowledged.
func (b *board) postAndHold(page livetest.Page, text string) {
	b.holding.Store(true)
	page.Type("[name=text]", text+"\n")
	<-b.held
}

func (b *board) expectRuns(runs, events int) {
	b.t.Helper()
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.ids) != runs || len(slices.Compact(slices.Sorted(slices.Values(b.ids)))) != events {
		b.t.Errorf("the handler ran with the IDs %q, want %d runs of %d events", b.ids, runs, events)
	}
}

// expectLost first makes a round trip, behind which the page's report cannot still be on its way.
func (b *board) expectLost(page livetest.Page, want int64) {
	b.t.Helper()
	page.Click("#ping")
	page.Settle()
	if got := b.server.Load().Stats().LostEvents; got != want {
		b.t.Errorf("the server counts %d lost events, want %d", got, want)
	}
}

func ping(c ctx) parts {
	return parts{`<button id="ping"`, on.Click(c, func(ctx) error { return nil }), `>Ping</button>`}
}

func composer(options ...on.Option) func(*board, ctx) parts {
	return func(b *board, c ctx) parts {
		return append(ping(c), `<form`, on.Submit(c, b.post, append(options, on.Reset())...), `>`,
			`<input name="text"><input name="secret" type="password"><input type="hidden" name="room" value="1"><button>Send</button></form>`)
	}
}

func TestAResendSubmitTakesEffectOnceThroughACrash(t *testing.T) {
	for name, version := range map[string]string{"same version": "1", "new version": "2"} {
		t.Run(name, func(t *testing.T) {
			bothBoards(t, composer(on.Resend()), func(b *board, page livetest.Page) {
				b.postAndHold(page, "ran")
				page.Cut()
				page.Type("[name=text]", "waited\ndraft")
				b.deploy(version)
				b.posts.Append(b.t.Context(), "another's")
				page.Resume()
				page.ExpectTexts("h2", "ran", "another's", "waited")
				page.ExpectValue("[name=text]", "draft")
				page.ExpectCount(onShow+","+errorNotice, 0)
				b.expectLost(page, 0)
				b.expectRuns(3, 2)
			})
		})
	}
}

func TestAnyOtherSubmitIsReportedAndItsTextReturns(t *testing.T) {
	for name, version := range map[string]string{"same version": "1", "new version": "2"} {
		t.Run(name, func(t *testing.T) {
			bothBoards(t, composer(), func(b *board, page livetest.Page) {
				b.postAndHold(page, "ran")
				page.Cut()
				page.Type("[name=text]", "waited\n")
				b.deploy(version)
				page.Resume()
				page.ExpectText(errorNotice, lostNotice)
				page.ExpectValue("[name=text]", "ran")
				page.ExpectTexts(onShow, "waited")
				b.expectLost(page, 2)
				b.expectRuns(1, 1)
			})
		})
	}
}

func TestASubmitIsNotSentAgainToAFormThatHasChanged(t *testing.T) {
	bothBoards(t, func(b *board, c ctx) parts {
		return append(ping(c), `<form`, on.Submit(c, b.post, on.Resend(), on.Reset()), `>`,
			`<input name="text"><button>Send to `, plain(b.rows.Get(c)[0]), `</button></form>`)
	}, func(b *board, page livetest.Page) {
		page.Cut()
		page.Type("[name=text]", "for a\n")
		b.deploy("1")
		b.rows.Set(b.t.Context(), []string{"z"})
		page.Resume()
		page.ExpectValue("[name=text]", "for a")
		b.expectLost(page, 1)
		b.expectRuns(0, 0)
	})
}

func TestNoSecretComesThroughAReload(t *testing.T) {
	bothBoards(t, composer(on.Resend()), func(b *board, page livetest.Page) {
		page.Cut()
		page.Fill("[name=secret]", "hush")
		page.Type("[name=text]", "hello\n")
		b.deploy("2")
		page.Resume()
		page.ExpectValue("[name=text]", "hello")
		page.ExpectValue("[name=secret]", "")
		page.ExpectCount(onShow, 0)
		b.expectLost(page, 1)
		b.expectRuns(0, 0)
	})
}

// pick is a row's button, which posts the row's name. All look alike.
func (b *board) pick(name string) view {
	return func(c ctx) parts {
		post := func(c ctx) error { return b.post(c, message{Text: name}) }
		return parts{`<li><b>`, plain(name), `</b><button data-row="` + name + `"`, on.Click(c, post, on.Resend()), `>Pick</button></li>`}
	}
}

func (b *board) pickWhileRowsShift(page livetest.Page) {
	page.Cut()
	page.Click("[data-row=b]")
	b.deploy("1")
	b.rows.Set(b.t.Context(), []string{"b", "c"})
	page.Resume()
	page.ExpectTexts("li b", "b", "c")
}

func TestAKeyedRowsButtonActsOnItsOwnRowAfterRowsShift(t *testing.T) {
	bothBoards(t, func(b *board, c ctx) parts {
		return append(ping(c), `<ul>`, keyedRows(&b.rows, b.pick), `</ul>`)
	}, func(b *board, page livetest.Page) {
		b.pickWhileRowsShift(page)
		page.ExpectTexts("h2", "b")
		b.expectLost(page, 0)
	})
}

func TestAnUnkeyedRowsButtonIsReportedAfterRowsShift(t *testing.T) {
	bothBoards(t, func(b *board, c ctx) parts {
		shown := append(ping(c), `<ul>`)
		for _, name := range b.rows.Get(c) {
			shown = append(shown, b.pick(name))
		}
		return append(shown, `</ul>`)
	}, func(b *board, page livetest.Page) {
		b.pickWhileRowsShift(page)
		page.ExpectText(errorNotice, lostNotice)
		b.expectLost(page, 1)
		b.expectRuns(0, 0)
	})
}

func TestAfterEndSessionsTextReturnsAndNothingRuns(t *testing.T) {
	for name, version := range map[string]string{"same version": "1", "new version": "2"} {
		t.Run(name, func(t *testing.T) {
			bothBoards(t, composer(on.Resend()), func(b *board, page livetest.Page) {
				page.Cut()
				page.Type("[name=text]", "hello\n")
				b.deploy(version)
				if err := b.server.Load().EndSessions(b.t.Context(), "ann"); err != nil {
					b.t.Fatal(err)
				}
				page.Resume()
				page.ExpectValue("[name=text]", "hello")
				b.expectLost(page, 1)
				b.expectRuns(0, 0)
			})
		})
	}
}

func TestTextWaitsForItsWriterAndReachesNobodyElse(t *testing.T) {
	for next, want := range map[string]string{"ann": "hello", "bo": ""} {
		t.Run(next, func(t *testing.T) {
			bothBoards(t, func(b *board, c ctx) parts {
				return append(composer(on.Resend())(b, c), `<h1>User `, plain(b.user.Load().(string)), `</h1>`)
			}, func(b *board, page livetest.Page) {
				page.Cut()
				page.Type("[name=text]", "hello\n")
				b.user.Store("")
				page.Resume()
				page.ExpectText("h1", "User")
				page.ExpectValue("[name=text]", "")
				b.user.Store(next)
				page.Reload()
				page.ExpectText("h1", "User "+next)
				page.ExpectValue("[name=text]", want)
				page.ExpectCount(onShow, 0)
				b.expectRuns(0, 0)
			})
		})
	}
}

func TestAPageThatWasCutLearnsFromAStoppingServerWhatRan(t *testing.T) {
	bothBoards(t, composer(), func(b *board, page livetest.Page) {
		b.postAndHold(page, "ran")
		page.Cut()
		page.Type("[name=text]", "waited\n")
		close(b.release)
		if err := b.server.Load().Shutdown(b.t.Context()); err != nil {
			b.t.Fatal(err)
		}
		b.lastHandshake.Store(true)
		page.Resume()
		page.ExpectTexts("h2", "ran", "waited")
		page.ExpectValue("[name=text]", "")
		b.expectLost(page, 0)
		b.expectRuns(2, 2)
	})
}

func TestTextTypedAfterASubmitOutlastsItThroughAReload(t *testing.T) {
	bothBoards(t, func(b *board, c ctx) parts {
		send := func(c ctx, m message) error { b.draft.Set(c, ""); return b.post(c, m) }
		return parts{`<form`, on.Submit(c, send, on.Resend()), `><input name="text"`, on.Bind(c, &b.draft), `></form><h1>`, plain(b.draft.Get(c)), `</h1>`}
	}, func(b *board, page livetest.Page) {
		page.Cut()
		page.Type("input", "sent\n")
		page.Fill("input", "newer")
		b.deploy("2")
		page.Resume()
		page.ExpectTexts("h2", "sent")
		page.ExpectText("h1", "newer")
		page.ExpectValue("input", "newer")
	})
}

func TestWhatMakesAButtonAnotherOne(t *testing.T) {
	for name, test := range map[string]struct {
		markup string // the rest of the button, with a value that the deploy changes
		lost   int64
	}{
		"class":        {` class="%s">Star`, 1},
		"aria-pressed": {` aria-pressed="%s">Star`, 1},
		"output":       {`>Star <output>%s</output>`, 0},
		"aria-live":    {`>Star <i aria-live="polite">%s</i>`, 0},
	} {
		t.Run(name, func(t *testing.T) {
			bothBoards(t, func(b *board, c ctx) parts {
				star := func(c ctx) error { return b.post(c, message{Text: "star"}) }
				return append(ping(c), `<button id="star"`, on.Click(c, star, on.Resend()), fmt.Sprintf(test.markup, b.rows.Get(c)[0]), `</button>`)
			}, func(b *board, page livetest.Page) {
				page.Cut()
				page.Click("#star")
				b.deploy("1")
				b.rows.Set(b.t.Context(), []string{"z"})
				page.Resume()
				page.Settle()
				b.expectLost(page, test.lost)
				page.ExpectCount("h2", 1-int(test.lost))
			})
		})
	}
}

func TestEachResentClickSeesTheBoundTextOfItsTime(t *testing.T) {
	inPlaceAndThroughAReload(t, func(b *board, c ctx) parts {
		send := func(c ctx) error { return b.post(c, message{Text: b.draft.Get(c)}) }
		return parts{`<input`, on.Bind(c, &b.draft), `><button`, on.Click(c, send, on.Resend()), `>Send</button><h1>`, plain(b.draft.Get(c)), `</h1>`}
	}, func(b *board, page livetest.Page, version string) {
		page.Cut()
		for _, text := range []string{"one", "two"} {
			page.Fill("input", text)
			page.Click("button")
		}
		page.Fill("input", "half")
		b.deploy(version)
		page.Resume()
		page.ExpectTexts("h2", "one", "two")
		page.ExpectText("h1", "half")
		page.ExpectValue("input", "half")
	})
}

func TestTypedTextStaysOnItsKeyedRowWhenRowsAreReordered(t *testing.T) {
	inPlaceAndThroughAReload(t, func(b *board, _ ctx) parts {
		return parts{keyedRows(&b.rows, func(name string) view {
			return func(c ctx) parts {
				reply := func(c ctx, m message) error { return b.post(c, message{Text: name + ": " + m.Text}) }
				return parts{`<div data-row="` + name + `"><b>`, plain(name), `</b><form`, on.Submit(c, reply, on.Resend(), on.Reset()), `><input name="text"></form></div>`}
			}
		})}
	}, func(b *board, page livetest.Page, version string) {
		page.Cut()
		page.Type("[data-row=a] input", "sent\ndraft")
		b.deploy(version)
		b.rows.Set(b.t.Context(), []string{"c", "b", "a"})
		page.Resume()
		page.ExpectTexts("b", "c", "b", "a")
		page.ExpectTexts("h2", "a: sent")
		page.ExpectValue("[data-row=a] input", "draft")
		page.ExpectValue("[data-row=c] input", "")
	})
}
