package livetest_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
)

func clock(c ctx) view {
	zone, noon := dom.TimeZone(c), time.Date(2026, 7, 1, 12, 0, 0, 0, time.UTC)
	first := noon.In(zone.Get(c)).Format("15:04")
	return func(c ctx) parts {
		return parts{`<time>`, plain(noon.In(zone.Get(c)).Format("15:04 ") + zone.Get(c).String()), `</time><b>`, plain(first), `</b>`}
	}
}

// clockAndSignIn shows a clock at /, and at /signin a page that tells which cookies it was asked for with.
func clockAndSignIn() (*livewire.Server, http.Handler) {
	live, mux := newServer(livewire.Config{}), http.NewServeMux()
	mux.Handle("/{$}", live.Mount(document(element("x-clock", clock))))
	mux.Handle("/signin", live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		document(element("x-signin", func(ctx) view {
			return func(ctx) parts { return parts{`<p>`, plain(r.Header.Get("Cookie")), `</p>`} }
		})).ServeHTTP(w, r)
	})))
	return live, mux
}

func TestTheZoneArrivesAtConnectAndIsInTheNextFirstHTML(t *testing.T) {
	live, handler := clockAndSignIn()
	page := livetest.Open(t, handler, "/signin", livetest.TimeZone("America/Sao_Paulo"))
	page.Reload()
	page.ExpectText("p", "") // nothing has asked yet
	page.Visit("/")
	page.ExpectText("time", "09:00 America/Sao_Paulo")
	page.ExpectText("b", "12:00")
	page.Cut()
	page.Resume()
	page.Settle()
	page.Reload()
	page.ExpectText("b", "09:00")

	next := page.NewUser("/signin")
	next.Visit("/")
	next.ExpectText("b", "09:00")
	if fresh := live.Stats().FreshMounts; fresh != 0 {
		t.Errorf("%d pages were mounted afresh", fresh)
	}
}

func TestAZoneThatTheServerDoesNotKnowIsUTC(t *testing.T) {
	_, handler := clockAndSignIn()
	for _, name := range []string{"Mars/Olympus", "Local", "localtime", "../zoneinfo/Asia/Tokyo", "<b>", "", strings.Repeat("A", 3000)} {
		request, response := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
		request.Header.Set("Cookie", "wirelet-zone="+name)
		if handler.ServeHTTP(response, request); !strings.Contains(response.Body.String(), "<time>12:00 UTC</time>") {
			t.Errorf("with the cookie %.20q: %d %s", name, response.Code, response.Body)
		}
		page := livetest.Open(t, handler, "/", livetest.TimeZone(name))
		page.ExpectText("time", "12:00 UTC")
		page.ExpectCount(errorNotice, 0)
	}
}
