package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestSigningOutReachesEveryTabAndAWrongPasswordIsRefused(t *testing.T) {
	everyWay(t, func(_ *desk, page livetest.Page) {
		tab := page.NewTab("/queue")
		page.Click("text=Sign out")
		tab.ExpectURL("/signin")
		page.ExpectURL("/signin")
		page.Fill("[name=password]", "guess")
		page.Submit("form")
		page.ExpectText("[data-error=password]", "That is not the password.")
	})
}

func TestSigningInNeedsNoScript(t *testing.T) {
	t.Parallel()
	signIn(browser.Open(t, newDesk(t).routes(), "/", browser.NoScript()), "Team lead")
}

func TestAStrangerGetsNothingButTheSignIn(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.db.MustExec("INSERT INTO sign_ins VALUES (?, 'Day shift', unixepoch() - 1)", digest("expired"))
	for _, path := range strings.Fields("/tickets /unread /starred /tickets/1 /queue /dashboard /tickets.csv /files/1") {
		for _, cookie := range []string{"", "helpdesk=guess", "helpdesk=expired"} {
			request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
			request.Header.Set("Cookie", cookie)
			if d.routes().ServeHTTP(response, request); response.Header().Get("Location") != "/signin" {
				t.Errorf("%s with %q gave %d", path, cookie, response.Code)
			}
		}
	}
}

func TestErrorsHaveTheAppsOwnPageUnderItsPolicy(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	expect := func(path string, status int) {
		r := d.get(path)
		if r.Code != status || !strings.Contains(r.Body.String(), "Back to the tickets") || !strings.HasPrefix(r.Header().Get("Content-Security-Policy"), "default-src 'self';") {
			t.Errorf("%s gave %d, %v: %s", path, r.Code, r.Header(), r.Body)
		}
	}
	for _, path := range strings.Fields("/nowhere /tickets/501 /tickets/x /tickets/99999999999999999999 /files/1") {
		expect(path, http.StatusNotFound)
	}
	d.db.MustExec("DROP TABLE stars")
	expect("/tickets", http.StatusInternalServerError)
	expect("/tickets.csv", http.StatusInternalServerError)
}
