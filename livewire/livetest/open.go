package livetest

import (
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// An Option changes how [Open] works, for its page and those opened from it.
type Option func(*site)

// Timeout sets how long one action, reader or expectation may wait. The default is 20 seconds,
// which inside testing/synctest pass on the fake clock.
func Timeout(d time.Duration) Option { return func(s *site) { s.timeout = d } }

// TimeZone sets the time zone that the browser reports, by a name such as "Europe/Paris". The default is "UTC".
func TimeZone(name string) Option { return func(s *site) { s.zone = name } }

// A site is a handler under test, with everyone who visits it.
type site struct {
	t       testing.TB
	handler http.Handler
	timeout time.Duration
	zone    string
	confirm func(question string) bool // nil accepts
	tabs    []*tab
	// news tells the test's goroutine that some tab has a message to handle.
	news    chan struct{}
	network *client.Network
}

// A user is a browser profile on a network.
type user struct {
	*site
	jar *cookiejar.Jar
	cut bool
}

// A tab is a Page without a browser. All of it runs on the test's goroutine: what the server
// sends waits until a verb such as Click or Text is called.
type tab struct {
	*user
	*document
	history []visit
	at      int
	closed  bool
	client  *client.Client
}

var origin = &url.URL{Scheme: "http", Host: "localhost", Path: "/"}

// Open loads path from handler as a new user at http://localhost, and waits for the page to settle.
// The end of the test closes the page and unmounts its components.
func Open(t testing.TB, handler http.Handler, path string, options ...Option) Page {
	t.Helper()
	s := &site{t: t, handler: handler, timeout: 20 * time.Second, zone: "UTC", news: make(chan struct{}, 1)}
	s.network = client.NewNetwork(handler, s.news)
	for _, option := range options {
		option(s)
	}
	t.Cleanup(s.close)
	return s.newUser().open(path)
}

func (s *site) newUser() *user {
	jar, _ := cookiejar.New(nil) // it fails for no options
	return &user{site: s, jar: jar}
}

func (u *user) open(path string) Page {
	u.t.Helper()
	p := &tab{user: u, document: blankDocument(), at: -1}
	p.client = client.New(u.t, u.network, clientTab{p}, clientFields{p})
	p.client.Load(p.dom)
	u.tabs = append(u.tabs, p)
	p.Visit(path)
	p.Settle()
	return p
}

func (s *site) close() {
	for _, p := range s.tabs {
		p.Close()
	}
	s.network.Close()
}

func (p *tab) NewTab(path string) Page {
	p.t.Helper()
	p.catchUp()
	return p.open(path)
}

func (p *tab) NewUser(path string) Page {
	p.t.Helper()
	p.catchUp()
	return p.newUser().open(path)
}

func (p *tab) Close() {
	if !p.closed {
		p.closed = true
		p.client.Close()
	}
}

func (p *tab) Cut() {
	p.cut = true
	for _, other := range p.tabs {
		if other.user == p.user {
			other.client.Disconnect()
		}
	}
}

func (p *tab) Resume() {
	p.cut = false
	for _, other := range p.tabs {
		if other.user == p.user {
			other.client.Reconnect()
		}
	}
}
