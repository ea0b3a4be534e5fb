package livewire

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// A poller is a page on the HTTP transport. It sends its header with every request.
type poller struct {
	*app
	header []string
	hello  string
	ticket string
	posts  int
}

func (a *app) poller(header ...string) *poller {
	dom, err := mirror.Load(a.serve(request("GET", "/", header...)).Body.String())
	same(a, "parsing", err, nil)
	p := &poller{app: a, header: header, hello: dom.Page}
	p.read(p.ask("GET", "open", ""))
	return p
}

func (p *poller) request(method, name, body string) *http.Request {
	r := request(method, "/", append([]string{"Wirelet-Request", name, "Wirelet-Ticket", p.ticket}, p.header...)...)
	r.AddCookie(&http.Cookie{Name: "wirelet-http", Value: "browser"})
	r.Body = io.NopCloser(strings.NewReader(body))
	return r
}

func (p *poller) ask(method, name, body string) *httptest.ResponseRecorder {
	return p.serve(p.request(method, name, body))
}

// read returns the messages of an answer, or its status if it has none.
func (p *poller) read(w *httptest.ResponseRecorder) string {
	if w.Code != http.StatusAccepted {
		return fmt.Sprint(w.Code)
	}
	lines := strings.Split(w.Body.String(), "\n")
	p.ticket = lines[0]
	return strings.Join(lines[2:], "\n")
}

func (p *poller) poll() string { synctest.Wait(); return p.read(p.ask("GET", "poll", "")) }

func (p *poller) send(messages ...string) int {
	p.posts++
	return p.ask("POST", "send", fmt.Sprint(p.posts-1, "\n", strings.Join(messages, "\n"))).Code
}

func (p *poller) connect() *poller {
	p.send(p.hello)
	contains(p, p.poll(), `"heartbeat"`, true)
	return p
}

func poke(number int, text string) string {
	payload, _ := json.Marshal(text)
	return fmt.Sprintf("[1,0,%d,2,0,%s]", number, payload)
}

func TestPostsRunOnceAndInOrder(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		var heard string
		a.event = func(_ context.Context, text string) error { heard += text; return nil }
		p := a.poller().connect()
		go p.ask("POST", "send", "2\n"+poke(3, "c")+"\nleave") // a page's last overtakes the one before
		synctest.Wait()
		for range 2 { // a browser tries again by itself
			p.ask("POST", "send", "1\n"+poke(1, "a")+"\n"+poke(2, "b"))
		}
		a.expectSessions(0, 0, 0)
		same(t, "events", heard, "abc")
		same(t, "a poll afterwards", p.poll(), "204")
	})
}

func TestAChannelIsItsOwnersAndItsOrigins(t *testing.T) {
	bubble(t, Config{Identity: byCookie, Origins: []string{"http://friend.test"}}, func(a *app) {
		p := a.poller("Cookie", "user=a").connect()
		a.share("private")
		for header, status := range map[[4]string]int{
			{"Cookie", "user=b", "Accept", "*/*"}: 204, {"Cookie", "", "Accept", "*/*"}: 204, {"Cookie", "user=a", "Origin", "http://other.test"}: 403,
		} {
			thief := *p
			thief.header = header[:]
			same(t, fmt.Sprint(header), fmt.Sprint(thief.poll(), " ", thief.send(poke(1, ""))), fmt.Sprint(status, " ", status))
		}
		same(t, "events", a.live.Stats().Events, 0)
		contains(t, p.poll(), "private", true)
		for origin, allowed := range map[string]string{"http://friend.test": "http://friend.test", "http://other.test": ""} {
			w := a.serve(request("OPTIONS", "/", "Origin", origin, "Access-Control-Request-Headers", "wirelet-request,wirelet-ticket"))
			same(t, "a preflight", w.Header().Get("Access-Control-Allow-Origin"), allowed)
		}

		other := a.poller("Cookie", "user=b")
		other.send(p.hello)
		same(t, "another user's hello", other.poll(), `{"reload":"user"}`)
		a.live.EndSessions(a.Context(), "a")
		same(t, "after EndSessions", p.poll(), `{"reload":"user"}`)
		time.Sleep(time.Minute)
	})
}

func TestAChannelIsAuthorisedAgainAndLimited(t *testing.T) {
	bubble(t, Config{Reauthorize: time.Minute, Limits: Limits{MessageBytes: 1000, EventsPerSecond: 1}}, func(a *app) {
		p := a.poller().connect()
		same(t, "messages", p.poll()+p.poll()+p.poll(), `[][]{"retry":"check"}`)
		p = a.poller().connect()
		p.send(poke(1, strings.Repeat("x", 1000)))
		contains(t, p.poll(), refusedSize, true)
		p = a.poller().connect()
		for n := range 20 {
			p.send(poke(n+1, ""))
		}
		contains(t, p.poll(), refusedRate, true)
		a.gate = func(w http.ResponseWriter, r *http.Request) bool { http.NotFound(w, r); return true }
		p.read(p.ask("GET", "open", ""))
		p.posts = 0
		p.send(p.hello)
		same(t, "a page that has gone", p.poll(), `{"end":"404 Not Found"}`)
		time.Sleep(time.Hour)
	})
}

func TestAPageThatStopsPollingIsCutAndHoldsNoMore(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		p := a.poller().connect()
		for n := range 100 { // it confirms patches that it has never fetched
			a.share(fmt.Sprint(n, strings.Repeat(fmt.Sprint(n%10), 100_000)))
			p.send(fmt.Sprintf("[0,%d]", a.live.Stats().Patches))
			time.Sleep(20 * time.Millisecond)
		}
		same(t, "it is sent little more than a megabyte", a.live.Stats().BytesSent < 2<<20, true)
		time.Sleep(time.Minute)
		a.expectSessions(0, 1, 0)
	})
}

func TestABrokenPollIsACutButThePagesLastEventsRun(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		p := a.poller().connect()
		ctx, cancel := context.WithCancel(a.Context())
		go a.serve(p.request("GET", "poll", "").WithContext(ctx))
		synctest.Wait()
		cancel()
		time.Sleep(time.Second)
		p.send(poke(1, ""))
		time.Sleep(2 * time.Second)
		same(t, "events", a.live.Stats().Events, 1)
		a.expectSessions(0, 1, 0)
	})
}

func TestAPollWhoseAnswerWasLostIsACut(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		p := a.poller().connect()
		a.share("lost")
		p.ask("GET", "poll", "")
		a.share("next")
		same(t, "the same poll again", p.poll(), "204")
	})
}

func TestShutdownAnswersARunningEventInTheLastPoll(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(context.Context, string) error { time.Sleep(3 * time.Second); return nil }
		p := a.poller().connect()
		p.send(poke(1, ""))
		synctest.Wait()
		go a.live.Shutdown(a.Context())
		last := p.poll()
		contains(t, last, "[1,1,", true)
		contains(t, last, `"retry":"shutdown"`, true)
		time.Sleep(time.Minute)
	})
}

func TestChannelsThatNeverStartAreBoundedAndExplained(t *testing.T) {
	bubble(t, Config{Limits: Limits{UnclaimedBytes: 100 << 10}}, func(a *app) {
		p := a.poller()
		opened := 0
		for p.ask("GET", "open", "").Code == http.StatusAccepted {
			opened++
		}
		same(t, "channels", opened, 99)
		same(t, "a poll with no hello", p.poll(), "204")
		contains(t, a.log.String(), "its POSTs do not arrive", true)
		synctest.Wait()
		a.poller().connect()
	})
}

func TestARefusedSocketDoesNotMakeABrowserForgetTheFallback(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		w := a.serve(request("GET", "/", "Sec-Websocket-Protocol", "wirelet.trial", "Cookie", "wirelet-http=browser"))
		same(t, "answer", fmt.Sprint(w.Code, w.Header()["Set-Cookie"]), "500 []")
	})
}

func TestSocketOnlyRefusesChannels(t *testing.T) {
	bubble(t, Config{SocketOnly: true}, func(a *app) {
		same(t, "status", a.poller().ask("GET", "open", "").Code, http.StatusNotImplemented)
	})
}

func TestAServerThatShutsDownBeforeWireletWaitsForNoPoll(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		p, server := a.poller().connect(), new(http.Server)
		go func() { time.Sleep(time.Second); server.Shutdown(a.Context()) }()
		began := time.Now()
		w := a.serve(p.request("GET", "poll", "").WithContext(context.WithValue(a.Context(), http.ServerContextKey, server)))
		same(t, "it ends, with no heartbeat to end it", p.read(w) == "" && time.Since(began) < 2*time.Second, true)
	})
}
