package livewire

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// A pipeListener accepts connections in memory, so that a fake clock can run.
type pipeListener struct {
	conns  chan net.Conn
	closed chan struct{}
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Close() error   { close(l.closed); return nil }
func (l *pipeListener) Addr() net.Addr { return &net.TCPAddr{} }

func (l *pipeListener) dial(context.Context, string, string) (net.Conn, error) {
	near, far := net.Pipe()
	select {
	case l.conns <- far:
		return near, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// get returns the status and the body, or the error's text.
func (l *pipeListener) get(path string) string {
	client := http.Client{Transport: &http.Transport{DialContext: l.dial, DisableKeepAlives: true}}
	response, err := client.Get("http://app" + path)
	if err != nil {
		return "no answer"
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return response.Status[:4] + string(body)
}

const grace = 20 * time.Second

// serving runs Serve with these routes. stop begins the drain, and its result waits for the end.
func (a *app) serving(mux *http.ServeMux) (l *pipeListener, stop func() (wait func() (time.Duration, error))) {
	l = &pipeListener{make(chan net.Conn), make(chan struct{})}
	mux.Handle("/ready", a.live.Ready())
	ctx, cancel := context.WithCancel(a.Context())
	result := make(chan error, 1)
	var end time.Time
	go func() {
		err := a.live.Serve(ctx, &http.Server{Handler: mux}, l, grace)
		end = time.Now()
		result <- err
	}()
	return l, func() func() (time.Duration, error) {
		start := time.Now()
		cancel()
		synctest.Wait()
		return func() (time.Duration, error) { err := <-result; return end.Sub(start), err }
	}
}

func TestServeDrainsRequestsAndPagesSideBySide(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(ctx context.Context, payload string) error {
			if payload == "wait" {
				<-ctx.Done()
			} else {
				time.Sleep(5 * time.Second)
			}
			return nil
		}
		mux := http.NewServeMux()
		mux.HandleFunc("/slow", func(w http.ResponseWriter, _ *http.Request) { time.Sleep(15 * time.Second); io.WriteString(w, "whole") })
		mux.HandleFunc("/stream", func(w http.ResponseWriter, r *http.Request) { <-r.Context().Done(); io.WriteString(w, "ended") })
		l, stop := a.serving(mux)
		same(a, "before", l.get("/ready"), "200 ready\n")
		waiting, slow, stuck := a.open(), a.open(), a.open()
		stuck.stalled.Store(true)
		a.share("news")
		waiting.poke("wait")
		slow.poke("")
		answers := make(chan string, 2)
		go func() { answers <- l.get("/slow") }()
		go func() { answers <- l.get("/stream") }()
		synctest.Wait()

		wait := stop()
		same(a, "at the start of the drain", l.get("/ready"), "503 draining\n")
		time.Sleep(lastAnswersTime + time.Millisecond)
		same(a, "a second later", l.get("/ready"), "no answer")
		took, err := wait()
		same(a, "Serve", err, nil)
		same(a, "within the grace period", took < grace, true)
		same(a, "the requests", <-answers+", "+<-answers, "200 whole, 200 ended")
		same(a, "the slow page's notice", slow.read().Retry, wire.RetryShutdown)
		same(a, "acknowledged of the slow and the waiting", [2]int{slow.acked, waiting.acked}, [2]int{1, 0})
		a.expectSessions(0, 0, 0)
	})
}

func TestServeStopsAtOnceWhenNothingIsUnderWay(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		l, stop := a.serving(http.NewServeMux())
		a.fetch()
		unused, _ := l.dial(a.Context(), "", "")
		defer unused.Close()
		synctest.Wait()
		took, err := stop()()
		same(a, "Serve", err, nil)
		same(a, "at once", took < lastAnswersTime/10, true)
	})
}

func TestServeSucceedsIfWhatItCancelsEndsInTime(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		mux := http.NewServeMux()
		mux.HandleFunc("/", func(_ http.ResponseWriter, r *http.Request) {
			<-r.Context().Done()
			time.Sleep(grace/10 - time.Millisecond)
		})
		l, stop := a.serving(mux)
		go l.get("/")
		synctest.Wait()
		_, err := stop()()
		same(a, "Serve", err, nil)
	})
}

func TestServeGivesUpOnWhatIgnoresItsContext(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(context.Context, string) error { time.Sleep(time.Hour); return nil }
		_, stop := a.serving(http.NewServeMux())
		a.open().poke("")
		took, err := stop()()
		same(a, "Serve's error is the deadline", errors.Is(err, context.DeadlineExceeded), true)
		same(a, "its time", took, grace)
		time.Sleep(time.Hour)
	})
}

func TestServeListensAtTheServersAddressWithItsCertificate(t *testing.T) {
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	a, address := newApp(t, Config{}), make(chan string, 1)
	server := &http.Server{
		Addr: "127.0.0.1:0", Handler: a.live.Ready(), TLSConfig: &tls.Config{Certificates: donor.TLS.Certificates},
		BaseContext: func(l net.Listener) context.Context { address <- l.Addr().String(); return context.Background() },
	}
	ctx, cancel := context.WithCancel(t.Context())
	result := make(chan error)
	go func() { result <- a.live.Serve(ctx, server, nil, time.Minute) }()
	response, err := donor.Client().Get("https://" + <-address)
	same(t, "the request", err, nil)
	response.Body.Close()
	same(t, "its status", response.StatusCode, http.StatusOK)
	cancel()
	same(t, "Serve", <-result, nil)

	taken := &http.Server{Addr: donor.Listener.Addr().String()}
	contains(t, New(Config{}).Serve(t.Context(), taken, nil, time.Minute).Error(), "listen", true)
}

func TestReadyFailsWithTheDB(t *testing.T) {
	db := new(store.DB)
	a := newApp(t, Config{DB: db})
	status := func() int {
		w := httptest.NewRecorder()
		a.live.Ready().ServeHTTP(w, request("GET", "/"))
		return w.Code
	}
	same(t, "while it is open", status(), http.StatusOK)
	db.Close()
	same(t, "once it is closed", status(), http.StatusServiceUnavailable)
	contains(t, a.log.String(), "not ready", true)
}
