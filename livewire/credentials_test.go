package livewire

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

func TestOnlyThePagesOwnOriginAndThoseListedMayConnect(t *testing.T) {
	a := newApp(t, Config{Origins: []string{"https://friend.example"}})
	for _, c := range []struct {
		want   int
		header []string
	}{
		{204, []string{"Origin", "http://example.com"}},
		{204, []string{"Origin", "https://friend.example"}},
		{204, []string{"Origin", "https://public.example", "X-Forwarded-Host", "public.example:443"}},
		{403, []string{"Origin", "http://example.com", "X-Forwarded-Proto", "https"}},
		{403, []string{"Origin", "http://example.com:81"}},
		{403, []string{"Origin", "http://sub.example.com", "Sec-Fetch-Site", "same-site"}},
		{403, []string{"Origin", "null"}},
		{403, []string{"Origin", "http://other.example", "Sec-Websocket-Protocol", wire.Protocol}},
	} {
		same(t, c.header[1], a.serve(request("GET", "/", append(c.header, wire.HeaderRequest, wire.RequestProbe.String())...)).Code, c.want)
	}
	contains(t, a.log.String(), "Config.Origins", true)
}

func TestWithoutIdentityASessionFollowsItsCookiesAndAuthorization(t *testing.T) {
	for resumes, headers := range map[bool][][]string{
		true:  {{"Cookie", "user=ann; theme=dark"}},
		false: {{"Cookie", "user=bob"}, {}, {"Cookie", "user=ann", "Authorization", "Bearer x"}},
	} {
		for _, header := range headers {
			bubble(t, Config{}, func(a *app) {
				c := a.open("Cookie", "user=ann")
				c.poke("")
				first := c.link
				c.header = header
				c.expectWelcome(!resumes)
				same(a, "a stranger", c.notice.Stranger, !resumes)
				same(a, "the owner's connection was replaced", first.isClosed(), resumes)
				c.expect("button", map[bool]string{true: "1", false: "0"}[resumes])
			})
		}
	}
}

func TestAnotherIdentityReloadsEvenOnANodeThatNeverSawThePage(t *testing.T) {
	bubble(t, Config{Identity: byCookie}, func(a *app) {
		c := a.open("Cookie", "user=ann; csrf=1")
		c.header = []string{"Cookie", "user=ann; csrf=2"}
		c.expectWelcome(false)
		c.header = []string{"Cookie", "user=bob"}
		stamp := c.hello.Owner
		c.hello.Owner = "" // the session's own record is enough
		same(a, "here", c.connect().Reload, wire.ReloadUser)
		c.app, c.hello.Owner = newApp(a.T, Config{Identity: byCookie}), stamp
		same(a, "elsewhere", c.connect().Reload, wire.ReloadUser)
	})
}

func TestACookieSetWithThePageCountsAsItsOwners(t *testing.T) {
	bubble(t, Config{Identity: byCookie}, func(a *app) {
		a.gate = func(w http.ResponseWriter, _ *http.Request) bool {
			http.SetCookie(w, &http.Cookie{Name: "user", Value: "new", Path: "/"})
			return false
		}
		c := a.fetch()
		c.header = []string{"Cookie", "user=new"}
		c.expectWelcome(false)
	})
}

func TestASessionCannotBeResumedThroughAnotherAddress(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.open()
		c.poke("")
		c.target = "/public"
		c.expectWelcome(true)
		c.expect("button", "0")
		a.expectSessions(1, 0, 0)
	})
}

func TestRequestsBesideTheSocketNeedTheOwnerOrAGoodTicket(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		token := a.open("Cookie", "user=ann").hello.Session
		a.live.registry.find(token).page.OnRequest(wire.RequestUpload, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
		for cookie, want := range map[string]int{"user=ann": 200, "user=bob": 410, "": 410} {
			same(a, cookie, a.serve(request("POST", "/", wire.HeaderRequest, wire.RequestUpload.String(), wire.HeaderSession, token, "Cookie", cookie)).Code, want)
		}
		redeem := request("GET", "/", wire.HeaderRequest, wire.RequestCookie.String(), wire.HeaderTicket, environment{a.live}.Seal(engine.SealCookie, []byte("a=b")))
		same(a, "a good ticket", a.serve(redeem).Header().Get("Set-Cookie"), "a=b")
		time.Sleep(time.Minute)
		same(a, "an old one", a.serve(redeem).Code, 403)
	})
}

func TestEndSessionsReachesEveryNodeAndOnlyThatUser(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config := Config{Identity: byCookie, DB: new(store.DB)}
		a, b := newApp(t, config), newApp(t, config)
		a.event = func(ctx context.Context, _ string) error { return a.live.EndSessions(ctx, "ann") }
		here, there, bob := a.open("Cookie", "user=ann"), b.open("Cookie", "user=ann"), b.open("Cookie", "user=bob")
		b.open("Cookie", "user=ann").cut()
		b.fetch("Cookie", "user=ann")
		same(t, "the caller", here.poke("").Reload, wire.ReloadUser)
		same(t, "acknowledged", here.acked, 1)
		same(t, "the other node", there.poke("").Reload, wire.ReloadUser)
		bob.poke("")
		same(t, "events there", b.live.Stats().Events, 1)
		a.expectSessions(0, 0, 0)
		b.expectSessions(1, 0, 0)
		same(t, "nobody's sessions", a.live.EndSessions(t.Context(), "") != nil, true)
	})
}

func TestEndSessionsCatchesAConnectionThatIsOnItsWayIn(t *testing.T) {
	bubble(t, Config{Identity: byCookie}, func(a *app) {
		c := a.fetch("Cookie", "user=ann")
		c.dial(wire.Protocol) // middleware around Mount has let it through
		a.live.EndSessions(a.Context(), "ann")
		synctest.Wait()
		same(a, "its session", c.say(c.greeting()).Session, "")
		a.expectSessions(0, 0, 0)
		c.expectWelcome(true)
	})
}

func TestAuthorisationIsAskedAgainAtItsInterval(t *testing.T) {
	bubble(t, Config{Reauthorize: time.Minute}, func(a *app) {
		c := a.open()
		time.Sleep(time.Minute)
		same(a, "notice", c.read().Retry, wire.RetryCheck)
		c.poke("ignoring the notice")
		same(a, "events", a.live.Stats().Events, 0)
		time.Sleep(farewellTime)
		a.expectSessions(0, 1, 0)
		c.expectWelcome(false)
		same(a, "handler runs", a.pages.Load(), 3)
	})
}

func FuzzAStampIsBorneByItsOwnerAndAnyTextIsSafe(f *testing.F) {
	f.Add("ann", credentials{digest("bob")}.stamp())
	f.Fuzz(func(t *testing.T, name, stamp string) {
		own := credentials{digest(name)}
		same(t, "its own", own.bear(own.stamp()), true)
		same(t, "with no credentials", credentials{}.bear(stamp), false)
	})
}

func TestWireletsOwnCookiesAreNoCredentials(t *testing.T) {
	wholeHeader := func(r *http.Request) string { return r.Header.Get("Cookie") }
	for _, identity := range []func(*http.Request) string{nil, wholeHeader} {
		s := New(Config{Identity: identity})
		of := func(cookies string, set ...string) credentials {
			_, c := s.credentialsOf(request("GET", "/", "Cookie", cookies), http.Header{"Set-Cookie": set})
			return c
		}
		plain := of(`a="1"; b=2`)
		for _, own := range wire.Cookies {
			for _, c := range []credentials{
				of(own + `=x; a="1"; b=2`), of(`a="1"; ` + own + `=y; b=2; ` + own + `=z`), of(`a="1"; b=2`, own+"=new"),
			} {
				same(t, "the same user", c.include(plain) && plain.include(c), true)
			}
			same(t, "a cookie with a like name", plain.include(of(`a="1"; b=2; `+own+`-user=ann`)), false)
		}
	}
}

func FuzzOnlyWireletsOwnCookiesAreTakenOut(f *testing.F) {
	f.Add(`wirelet-zone=UTC; a="b c";wirelet-zone =x;; user=wirelet-zone`)
	f.Fuzz(func(t *testing.T, header string) {
		r := request("GET", "/", "Cookie", header)
		want := slices.DeleteFunc(r.Cookies(), func(c *http.Cookie) bool { return isOwnCookie(c.Name) })
		same(t, "cookies", fmt.Sprint(withoutOwnCookies(r).Cookies()), fmt.Sprint(want))
		same(t, "the request's own header", r.Header.Get("Cookie"), header)
	})
}
