package livewire

import (
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/wire"
)

// follow asks for a page as the client does for a link, with these cookies.
func (a *app) follow(target, cookies string) *httptest.ResponseRecorder {
	return a.serve(request("GET", target, wire.HeaderLink, "1", "Cookie", cookies))
}

// claim is the full load that follows a link's answer.
func (a *app) claim(answer *httptest.ResponseRecorder, target, cookies string, header ...string) *httptest.ResponseRecorder {
	ticket := wire.CookieLink + "=" + answer.Result().Header.Get(wire.HeaderKept)
	return a.serve(request("GET", target, append(header, "Cookie", strings.TrimSuffix(ticket+"; "+cookies, "; "))...))
}

// answering has the app answer with what write writes, and then with how often its handler has run.
func (a *app) answering(write http.HandlerFunc) {
	a.gate = func(w http.ResponseWriter, r *http.Request) bool {
		if write != nil {
			write(w, r)
		}
		fmt.Fprint(w, "run ", a.pages.Load())
		return true
	}
}

func (a *app) keptBytes() int {
	a.live.answers.mu.Lock()
	defer a.live.answers.mu.Unlock()
	return a.live.answers.bytes
}

// A lateWriter is the writer of middleware that sets a header only as the response starts.
type lateWriter struct {
	http.ResponseWriter
	name, value string
}

func (w lateWriter) WriteHeader(status int) {
	w.Header().Add(w.name, w.value)
	w.ResponseWriter.WriteHeader(status)
}

func (a *app) wrap(middleware func(w http.ResponseWriter, r *http.Request, next http.Handler)) {
	next := a.handler
	a.handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { middleware(w, r, next) })
}

func TestTheLoadAfterALinkGetsTheLinksAnswerOnce(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.answering(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Own", "yes")
			w.Header().Del("X-Frame-Options")
			w.WriteHeader(http.StatusNotFound)
		})
		a.wrap(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			w.Header().Set("X-Frame-Options", "DENY")
			next.ServeHTTP(w, r)
		})
		answer := a.follow("/a?b", "")
		load := a.claim(answer, "/a?b", "")
		header := load.Result().Header
		same(a, "the answer", fmt.Sprint(load.Code, " ", load.Body, " ", header.Get("Own")), "404 run 1 yes")
		same(a, "a header that the handler deleted", header.Get("X-Frame-Options"), "")
		same(a, "the ticket in the second answer", header.Get(wire.HeaderKept), "")
		contains(a, header.Get("Set-Cookie"), wire.CookieLink+"=; Path=/; Max-Age=0", true)
		same(a, "the ticket again", a.claim(answer, "/a?b", "").Body.String(), "run 2")
	})
}

func TestOfManyLoadsWithOneTicketOneGetsTheAnswer(t *testing.T) {
	a := newApp(t, Config{})
	a.answering(nil)
	answer := a.follow("/", "")
	answer.Result() // it is made at the first call
	var loads sync.WaitGroup
	for range 8 {
		loads.Go(func() { a.claim(answer, "/", "") })
	}
	loads.Wait()
	same(t, "runs", a.pages.Load(), 8)
}

func TestATicketIsGoodForNoOtherAddressOrMethod(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.answering(nil)
		answer := a.follow("/a?b", "")
		for _, target := range []string{"/", "/a", "/a?c", "/a/?b", "http://other.example/a?b"} {
			contains(a, a.claim(answer, target, "").Body.String(), "run 1", false)
		}
		cookie := wire.CookieLink + "=" + answer.Header().Get(wire.HeaderKept)
		same(a, "a post", a.serve(request("POST", "/a?b", "Cookie", cookie)).Body.String(), "run 7")
		same(a, "another link", a.follow("/a?b", cookie).Body.String(), "run 8")
		same(a, "its own load", a.claim(answer, "/a?b", "").Body.String(), "run 1")
	})
}

func TestATicketIsGoodForNoOtherUser(t *testing.T) {
	for name, config := range map[string]Config{"by cookies": {}, "by name": {Identity: byCookie}} {
		for owner, others := range map[string][]string{"user=ann": {"", "user=bo"}, "": {"user=bo"}} {
			bubble(t, config, func(a *app) {
				a.answering(nil)
				answer := a.follow("/", owner)
				for _, other := range others {
					if a.claim(answer, "/", other).Body.String() == "run 1" {
						a.Errorf("%s: %q was given the answer for %q", name, other, owner)
					}
				}
				if config.Identity == nil {
					contains(a, a.claim(answer, "/", owner, "Authorization", "Basic Ym86").Body.String(), "run 1", false)
				}
				same(a, name+": the owner's load", a.claim(answer, "/", owner).Body.String(), "run 1")
			})
		}
	}
}

func TestAKeptAnswerFollowsTheCookiesThatItSetAndDoesNotSetThemAgain(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.answering(func(w http.ResponseWriter, _ *http.Request) {
			http.SetCookie(w, &http.Cookie{Name: "flash", MaxAge: -1})
			http.SetCookie(w, &http.Cookie{Name: "seen", Value: "1"})
		})
		a.wrap(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			next.ServeHTTP(lateWriter{w, "Set-Cookie", "session=renewed"}, r)
		})
		answer := a.follow("/", "flash=saved; session=old")
		same(a, "the link's cookies", len(answer.Result().Cookies()), 3)
		load := a.claim(answer, "/", "seen=1; session=renewed; "+wire.CookieZone+"=UTC")
		same(a, "the load", load.Body.String(), "run 1")
		cookies := fmt.Sprint(load.Result().Cookies())
		contains(a, cookies, "session=renewed", true)
		contains(a, cookies, "seen", false)
		contains(a, cookies, "flash", false)
	})
}

func TestAKeptPageIsLiveAndItsTicketIsNoCredential(t *testing.T) {
	allCookies := func(r *http.Request) string { return r.Header.Get("Cookie") }
	for _, config := range []Config{{}, {Identity: allCookies}} {
		bubble(t, config, func(a *app) {
			c := &client{app: a, target: "/", header: []string{"Cookie", "user=ann"}}
			c.load(a.claim(a.follow("/", "user=ann"), "/", "user=ann").Body.String())
			c.expectWelcome(false)
			same(a, "setups", a.setups.Load(), 1)

			// This page is rendered for a request that has the cookie, which has gone by the time it connects.
			c = a.fetch("Cookie", "user=ann; "+wire.CookieLink+"=spent")
			c.header = []string{"Cookie", "user=ann"}
			c.expectWelcome(false)
		})
	}
}

func TestAnAnswerIsKeptForTenSeconds(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.answering(nil)
		first, second := a.follow("/", ""), a.follow("/", "")
		time.Sleep(answerTime - time.Millisecond)
		same(a, "in time", a.claim(first, "/", "").Body.String(), "run 1")
		a.follow("/", "")
		time.Sleep(time.Millisecond)
		same(a, "too late", a.claim(second, "/", "").Body.String(), "run 4")
		time.Sleep(answerTime + sweepTime)
		same(a, "bytes left", a.keptBytes(), 0)
	})
}

func TestALargeAnswerPassesWholeAndIsNotKept(t *testing.T) {
	for size, kept := range map[int]bool{linkBytes - len("run 1"): true, linkBytes: false} {
		bubble(t, Config{}, func(a *app) {
			a.answering(func(w http.ResponseWriter, _ *http.Request) { w.Write(make([]byte, size)) })
			answer := a.follow("/", "")
			same(a, "its length", answer.Body.Len(), size+len("run 1"))
			same(a, "it has a ticket", answer.Header().Get(wire.HeaderKept) != "", kept)
			same(a, "it is kept", a.keptBytes() > 0, kept)
		})
	}
}

func TestNoNumberOfLinksMakesTheKeptAnswersOutgrowTheirBound(t *testing.T) {
	const part = 256 << 10
	long := strings.Repeat("a", part)
	for name, c := range map[string]struct {
		target, cookies string
		write           http.HandlerFunc
		weight          int // the least that one answer holds
	}{
		"bodies":    {"/", "", func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, long) }, part},
		"headers":   {"/", "", func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Echo", long) }, part},
		"addresses": {"/?" + long, "", nil, part},
		"cookies":   {"/", strings.Repeat("a=b; ", 2000), nil, 2000 * digestBytes},
	} {
		bubble(t, Config{}, func(a *app) {
			a.answering(c.write)
			first := a.follow(c.target, c.cookies)
			last := first
			for range answersBytes / c.weight {
				last = a.follow(c.target, c.cookies)
			}
			if got := a.keptBytes(); got > answersBytes {
				a.Errorf("%s: %d bytes are kept", name, got)
			}
			runs := a.pages.Load()
			a.claim(last, c.target, c.cookies)
			same(a, name+": runs after the newest is claimed", a.pages.Load(), runs)
			a.claim(first, c.target, c.cookies)
			same(a, name+": runs after the oldest is claimed", a.pages.Load(), runs+1)
		})
	}
}

func TestAFlushedAnswerIsKeptIfItEndsWithinASecond(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.flushing(linkFlushDelay/2, counter(a))
		answer := a.follow("/", "")
		same(a, "the load", a.claim(answer, "/", "").Body.String(), answer.Body.String())
		same(a, "runs", a.pages.Load(), 1)
		same(a, "caching", answer.Result().Header.Get("Cache-Control"), "private, no-store")
	})
}

// A watchedWriter lets a test read a response while its handler runs.
type watchedWriter struct {
	*httptest.ResponseRecorder
	journal
}

func (w *watchedWriter) Write(p []byte) (int, error) { return w.journal.Write(p) }

func TestAnAnswerThatStreamsForLongerPassesAsItComes(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		goOn, ended := make(chan struct{}), make(chan struct{})
		a.answering(func(w http.ResponseWriter, _ *http.Request) {
			for _, part := range []string{"one ", "two "} {
				io.WriteString(w, part)
				w.(http.Flusher).Flush()
				w.Header().Set("Late", "yes")
				<-goOn
			}
		})
		w := &watchedWriter{ResponseRecorder: httptest.NewRecorder()}
		go func() {
			defer close(ended)
			a.handler.ServeHTTP(w, request("GET", "/", wire.HeaderLink, "1"))
		}()
		time.Sleep(linkFlushDelay)
		for _, want := range []string{"one ", "one two "} {
			synctest.Wait()
			same(a, "what has gone out", w.String(), want)
			goOn <- struct{}{}
		}
		<-ended
		header := w.Result().Header
		same(a, "flushed", w.Flushed, true)
		same(a, "its ticket and late header", header.Get(wire.HeaderKept)+header.Get("Late"), "")
		same(a, "bytes kept", a.keptBytes(), 0)
	})
}

func TestALinksHandlerThatPanicsLeavesTheResponseToItsMiddleware(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.answering(func(w http.ResponseWriter, _ *http.Request) {
			io.WriteString(w, "half")
			w.(http.Flusher).Flush()
			panic("down")
		})
		a.wrap(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			defer func() { http.Error(w, fmt.Sprint(recover()), http.StatusInternalServerError) }()
			next.ServeHTTP(w, r)
		})
		answer := a.follow("/", "")
		time.Sleep(2 * linkFlushDelay)
		same(a, "the answer", answer.Body.String(), "down\n")
		same(a, "bytes kept", a.keptBytes(), 0)
	})
}

func TestAKeptAnswerIsCompressedOnce(t *testing.T) {
	for _, where := range []string{"around", "inside"} {
		bubble(t, Config{}, func(a *app) {
			page := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { a.page(r.Context(), w) })
			a.handler = map[string]http.Handler{"around": gzipped(a.live.Mount(page)), "inside": a.live.Mount(gzipped(page))}[where]
			answer := a.follow("/", "")
			for _, w := range []*httptest.ResponseRecorder{answer, a.claim(answer, "/", "")} {
				same(a, "the encoding with gzip "+where, w.Result().Header.Get("Content-Encoding"), "gzip")
				z, err := gzip.NewReader(w.Body)
				same(a, "opening with gzip "+where, err, nil)
				body, err := io.ReadAll(z)
				same(a, "reading with gzip "+where, err, nil)
				contains(a, string(body), ">0</button>", true)
			}
			same(a, "setups", a.setups.Load(), 1)
		})
	}
}

func TestTheClientIsHandedEachRedirectThatFetchMightNotFollow(t *testing.T) {
	for location, want := range map[string]int{
		"/b": 303, "b?c=https://other.example": 303,
		"/b#c": 204, "/100%#c": 204, "//other.example/": 204, "https://other.example/": 204, "https://example.com/": 204, "mailto:ann@example.com": 204,
	} {
		bubble(t, Config{}, func(a *app) {
			a.answering(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", location)
				w.Header().Set("Set-Cookie", "flash=saved")
				w.Header().Set("Cache-Control", "max-age=60")
				w.WriteHeader(http.StatusSeeOther)
			})
			answer := a.follow("/", "")
			header := answer.Result().Header
			same(a, location, fmt.Sprintln(answer.Code, header.Get("Location"), header.Get("Set-Cookie")), fmt.Sprintln(want, location, "flash=saved"))
			same(a, "a cache may give it to a load", header.Get("Cache-Control") == "max-age=60", want == 303)
			same(a, "bytes kept", a.keptBytes(), 0)
			same(a, "the status for a load", a.serve(request("GET", "/")).Code, 303)
		})
	}
}

func TestAnAnswerWithNoContentIsNotTakenForARedirect(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.answering(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/b")
			w.WriteHeader(http.StatusNoContent)
		})
		same(a, "its location", a.follow("/", "").Result().Header.Get("Location"), "")
	})
}

func TestTheLoadAfterALinkHasThePolicyOfItsNonce(t *testing.T) {
	for _, name := range []string{"Content-Security-Policy", "Content-Security-Policy-Report-Only"} {
		for late, runs := range map[bool]int64{false: 1, true: 2} {
			bubble(t, Config{}, func(a *app) {
				requests := 0
				a.wrap(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
					requests++
					if policy := fmt.Sprintf("script-src 'nonce-n%d'", requests); late {
						w = lateWriter{w, name, policy}
					} else {
						w.Header().Set(name, policy)
					}
					next.ServeHTTP(w, r.WithContext(templ.WithNonce(context.Background(), fmt.Sprint("n", requests))))
				})
				load := a.claim(a.follow("/", ""), "/", "")
				same(a, "runs", a.pages.Load(), runs)
				same(a, name, fmt.Sprint(load.Result().Header[name]), fmt.Sprintf("[script-src 'nonce-n%d']", runs))
				contains(a, load.Body.String(), fmt.Sprintf(`nonce="n%d"`, runs), true)
			})
		}
	}
}
