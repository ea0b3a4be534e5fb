package connection

import (
	"net/http"
	"testing"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func signInFirst(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/login":
			w.Write([]byte(`<!DOCTYPE html><link rel="icon" href="data:,"><h1>Sign in</h1>`))
		case user(r) == "":
			http.Redirect(w, r, "/login", http.StatusSeeOther)
		default:
			h.ServeHTTP(w, r)
		}
	})
}

func asAnn(t *testing.T, n *node) *browser.Page {
	page := browser.OpenURL(t, n.URL+"/login")
	page.Eval(`document.cookie = "user=ann"`, nil)
	page.Visit("/")
	page.ExpectText("h1", "ann")
	return page
}

const signOut = `document.cookie = "user=; max-age=0"`

// changeCookie runs a script during a cut. An attempt to connect that has begun carries the old cookie, so it waits for the next.
func changeCookie(page *browser.Page, script string) {
	page.Eval(script+"; document.cookie; "+countConnections, nil)
	page.Wait(`dispatchEvent(new Event("online")) && sockets > 0`)
}

func TestSigningOutStopsTheOtherTabs(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{Identity: user}, signInFirst)
	page := asAnn(t, n)
	other := page.OpenTab("/")
	page.Eval(signOut, nil)
	if err := n.live.EndSessions(t.Context(), "ann"); err != nil {
		t.Fatal(err)
	}
	other.ExpectURL("/login")
	page.ExpectURL("/login")
}

func TestAPageThatIsSignedOutGoesEvenIfItsProbeHangs(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{Identity: user}, func(h http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Wirelet-Request") == "probe" && user(r) == "" {
				<-r.Context().Done()
				return
			}
			signInFirst(h).ServeHTTP(w, r)
		})
	})
	page := asAnn(t, n)
	page.Eval(signOut, nil)
	if err := n.live.EndSessions(t.Context(), "ann"); err != nil {
		t.Fatal(err)
	}
	page.ExpectURL("/login")
}

func TestASignInThatLapsedAroundMountLeadsToItsPage(t *testing.T) {
	t.Parallel()
	page := asAnn(t, start(t, livewire.Config{}, signInFirst))
	page.AllowErrors("303")
	page.Cut()
	changeCookie(page, signOut)
	page.Resume()
	page.ExpectURL("/login")
}

func TestASessionNeverChangesHands(t *testing.T) {
	t.Parallel()
	for name, identity := range map[string]func(*http.Request) string{"with Identity": user, "without": nil} {
		t.Run(name, func(t *testing.T) {
			n := start(t, livewire.Config{Identity: identity}, signInFirst)
			page := asAnn(t, n)
			fillHalf(page)
			page.Cut()
			page.Click("button")
			changeCookie(page, `document.cookie = "user=bob"`)
			page.Resume()
			page.ExpectText("h1", "bob")
			page.ExpectText("button", "0")
			page.ExpectText("output", "")
			page.ExpectValue("textarea", map[bool]string{true: "plain"}[identity == nil])
			expect(t, "clicks", &n.clicks, 1)
		})
	}
}
