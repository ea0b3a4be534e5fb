package livetest_test

import (
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// signIns serves a draft to whoever has signed in at /?as=NAME&token=TOKEN. Signing out revokes one browser's token.
func signIns() http.Handler {
	var names sync.Map // by token
	var loads atomic.Int64
	tokenOf := func(r *http.Request) string {
		if cookie, err := r.Cookie("token"); err == nil {
			return cookie.Value
		}
		return ""
	}
	identity := func(r *http.Request) string {
		name, _ := names.Load(tokenOf(r))
		text, _ := name.(string)
		return text
	}
	live := newServer(livewire.Config{Identity: identity})
	return live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if token := r.FormValue("token"); token != "" {
			names.Store(token, r.FormValue("as"))
			http.SetCookie(w, &http.Cookie{Name: "token", Value: token})
			http.Redirect(w, r, "/", http.StatusSeeOther)
			return
		}
		name, token := identity(r), tokenOf(r)
		document(`<h2>`, loads.Add(1), `</h2>`, element("x-draft", func(ctx) view {
			draft := store.New("")
			signOut := func(c ctx) error {
				names.Delete(token)
				names.CompareAndSwap("shared", name, "bo") // another takes over that browser
				return live.EndSessions(c, name)
			}
			return func(c ctx) parts {
				return parts{
					`<h1>User `, plain(name), `</h1><textarea`, on.Bind(c, draft), `></textarea><output>`, plain(draft.Get(c)),
					`</output><button`, on.Click(c, signOut), `>Sign out</button>`,
				}
			}
		})).ServeHTTP(w, r)
	}))
}

func TestSigningOutOneBrowserLeavesTheOthersDraft(t *testing.T) {
	bothWays(t, signIns, func(t *testing.T, laptop livetest.Page) {
		laptop.Visit("/?as=ann&token=laptop")
		phone, shared := laptop.NewUser("/?as=ann&token=phone"), laptop.NewUser("/?as=ann&token=shared")
		for _, page := range []livetest.Page{laptop, phone, shared} {
			page.Type("textarea", "half a thought")
			page.ExpectText("output", "half a thought")
		}
		load := phone.Text("h2")
		laptop.Click("button")
		for page, user := range map[livetest.Page]string{laptop: "User", shared: "User bo"} {
			page.ExpectText("h1", user)
			page.Settle()
			page.ExpectValue("textarea", "")
		}
		phone.ExpectCount("text="+load, 0) // it has reloaded, as every page of the user does
		phone.ExpectValue("textarea", "half a thought")
		phone.ExpectText("output", "half a thought")
		phone.ExpectText("h1", "User ann")
	})
}

// The check is outside Mount, so a browser that has signed out gets no answer from Wirelet.
func TestADraftThatTheServerHasNotSeenOutlivesAnotherBrowsersSignOut(t *testing.T) {
	guarded := func() http.Handler {
		var revoked sync.Map
		var loads atomic.Int64
		live := newServer(livewire.Config{Identity: func(*http.Request) string { return "ann" }})
		private := live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			token, _ := r.Cookie("token")
			signOut := func(c ctx) error {
				revoked.Store(token.Value, true)
				return live.EndSessions(c, "ann")
			}
			document(`<h2>`, loads.Add(1), `</h2>`, element("x-draft", func(ctx) view {
				return func(c ctx) parts {
					return parts{
						`<form`, on.Submit(c, func(ctx, struct{ Text string }) error { return nil }), `><textarea name="text"></textarea></form>`,
						`<button`, on.Click(c, signOut), `>Sign out</button>`,
					}
				}
			})).ServeHTTP(w, r)
		}))
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if token := r.FormValue("token"); token != "" {
				http.SetCookie(w, &http.Cookie{Name: "token", Value: token})
				http.Redirect(w, r, "/", http.StatusSeeOther)
				return
			}
			if token, err := r.Cookie("token"); err == nil {
				if _, out := revoked.Load(token.Value); !out {
					private.ServeHTTP(w, r)
					return
				}
			}
			fmt.Fprint(w, `<!DOCTYPE html><link rel="icon" href="data:,"><h1>Sign in</h1>`)
		})
	}
	bothWays(t, guarded, func(t *testing.T, laptop livetest.Page) {
		laptop.Visit("/?token=laptop")
		phone := laptop.NewUser("/?token=phone")
		phone.Type("textarea", "half a thought")
		load := phone.Text("h2")
		laptop.Click("button")
		laptop.ExpectText("h1", "Sign in")
		phone.ExpectCount("text="+load, 0)
		phone.ExpectValue("textarea", "half a thought")
	})
}
