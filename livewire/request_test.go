package livewire

import (
	"context"
	"net/http"
	"testing"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

func (c *client) inspect(cookie, secret string) int {
	return c.serve(request("GET", "/", "Cookie", cookie,
		wire.HeaderRequest, wire.RequestInspect.String(), wire.HeaderSession, c.hello.Session, wire.HeaderSecret, secret)).Code
}

func TestTheSocketsSecretAdmitsARequestWhateverCookiesHaveChanged(t *testing.T) {
	bubble(t, Config{Development: true}, func(a *app) {
		c, other := a.open("Cookie", "balancer=1"), a.open("Cookie", "balancer=1")
		secret := c.notice.Secret
		same(a, "with the secret", c.inspect("balancer=2", secret), http.StatusOK)
		for _, wrong := range []string{"", c.hello.Session, other.notice.Secret} {
			same(a, "with "+wrong, c.inspect("balancer=2", wrong), http.StatusGone)
		}
		contains(a, a.log.String(), "not its owner", true)
		contains(a, a.log.String(), "routing", false)

		// The token alone neither resumes the session nor learns its secret.
		c.cut()
		c.header = []string{"Cookie", "balancer=2"}
		c.expectWelcome(true)
		same(a, "a stranger's secret is the same", c.notice.Secret == secret, false)
	})
}

func TestTheSocketsSecretDoesNotAdmitAnotherIdentity(t *testing.T) {
	bubble(t, Config{Development: true, Identity: byCookie}, func(a *app) {
		c := a.open("Cookie", "user=ada; balancer=1")
		same(a, "the user", c.inspect("user=ada; balancer=2", c.notice.Secret), http.StatusOK)
		same(a, "another", c.inspect("user=bob; balancer=1", c.notice.Secret), http.StatusGone)
		same(a, "nobody", c.inspect("", c.notice.Secret), http.StatusGone)
	})
}

func TestTheInspectorAskingAfterItsPageHasGoneIsNoRefusal(t *testing.T) {
	for development, want := range map[bool]struct {
		status   int
		refusals int64
	}{true: {http.StatusNoContent, 0}, false: {http.StatusGone, 1}} {
		bubble(t, Config{Development: development}, func(a *app) {
			c := a.open()
			c.cut()
			a.serve(request("GET", "/", wire.HeaderRequest, wire.RequestLeave.String(), wire.HeaderSession, c.hello.Session))
			same(a, "the answer", c.inspect("", c.notice.Secret), want.status)
			same(a, "refusals", a.live.Stats().Refusals, want.refusals)
		})
	}
}

func TestAPageWhoseSocketHasClosedEndsItsSessionByARequest(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.open("Cookie", "balancer=1")
		leave := func(cookie string) {
			a.serve(request("GET", "/", "Cookie", cookie, wire.HeaderRequest, wire.RequestLeave.String(), wire.HeaderSession, c.hello.Session))
		}
		c.cut()
		leave("balancer=2")
		a.expectSessions(0, 1, 0)
		leave("balancer=1")
		a.expectSessions(0, 0, 0)
		leave("balancer=1")
		same(a, "refusals", a.live.Stats().Refusals, 0)
	})
}

func TestAPageIsToldItsSecretWhenItFirstTakesRequests(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(ctx context.Context, _ string) error {
			engine.Of(ctx).Page().OnRequest(wire.RequestInspect, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
			return nil
		}
		c := a.open("Cookie", "balancer=1")
		same(a, "the secret before", c.notice.Secret, "")
		secret := c.poke("").Secret
		same(a, "with the secret", c.inspect("balancer=2", secret), http.StatusOK)
		c.cut()
		same(a, "the secret at the next welcome", c.connect().Secret, secret)
	})
}
