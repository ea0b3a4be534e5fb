package livewire

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// Config sets up a [Server]. The zero Config is safe for production.
type Config struct {
	// Identity names the user of a request, "" being nobody. A page whose user is
	// another at connect is reloaded. Without it, a session resumes only while the
	// Authorization header and the cookies that its page had are unchanged.
	Identity func(*http.Request) string
	// Reauthorize is how often a page connects again, so that its handler and
	// Identity are asked again. The default is an hour; a negative one is never.
	Reauthorize time.Duration
	// Origins lists other origins whose pages may connect, such as
	// "https://app.example.com". A page's own origin always may.
	Origins []string
	// SocketOnly turns off the HTTP transport, which a page falls back to where websockets do not get through.
	SocketOnly bool
	// FormPosts lets a live form with no action work before its script has loaded, or with
	// none. It posts to its page's URL, where Mount runs its submit handler.
	FormPosts bool

	// Secret seals kept state, the marks of forms and the tickets for cookies. Give every node the same
	// 32 random bytes or more. Without it, they are good only in this process.
	Secret []byte
	// OldSecrets still open what they sealed, while Secret is being rotated.
	OldSecrets [][]byte
	// DB carries [Server.EndSessions] to the other nodes and to later ones, and [Server.Ready] checks it.
	DB *store.DB

	// Version names the app's own scripts and stylesheets. A page that was served
	// with another reloads once when it connects, and keeps what was typed.
	Version string
	// AssetPrefix is where the app serves [Server.Assets], such as "/wirelet/", so that all
	// pages share one cached copy. By default each page serves them at its own URL.
	AssetPrefix string
	// Minify minifies the HTML around a live page's components, never the components.
	Minify bool

	// ErrorPage is the app's page for a status that a component returns, and for 500 when one
	// fails in a page's first render. It is rendered with the request's ctx. On a live page, its
	// body shows in the place of a component whose setup returns a status, if no Boundary takes
	// that. Without it, or if it returns nil, a response has the status's name as plain text.
	ErrorPage func(status int) templ.Component
	// OnError gets every error that has no caller to return to, from any goroutine.
	// By default they are logged.
	OnError func(ctx context.Context, failure Failure)
	// AroundEvent, if set, runs each event's handler by calling run, for tracing
	// and metrics. tag is the component's. What it returns is the event's error.
	AroundEvent func(ctx context.Context, tag string, run func(context.Context) error) error
	// Logger gets refusals, warnings and by default errors. The default is slog's.
	Logger *slog.Logger
	// Development turns on warnings and the inspector, and shows errors' text in
	// the browser. The dev server turns it on by setting WIRELET_DEV=1.
	Development bool

	// Heartbeat is how often the server pings. Either side takes a missed one
	// as a cut. The default is 20 seconds.
	Heartbeat time.Duration
	Limits    Limits
}

// Limits bound what clients can cost. A zero field takes its default.
type Limits struct {
	// MessageBytes is the size of one event, once inflated. The default is 1 MB.
	MessageBytes int
	// EventsPerSecond is one page's rate, with bursts of ten seconds' worth. A
	// page that passes it is disconnected for a second. The default is 2,000.
	EventsPerSecond int
	// Sessions is how many pages may be connected. The default is 100,000.
	Sessions int
	// SessionsPerIdentity is the same for each name that Config.Identity gives. The default is 200.
	SessionsPerIdentity int
	// UnclaimedBytes is the memory for pages that were served and have not
	// connected; UnclaimedTime is how long they wait. The defaults are 64 MB and 30 seconds.
	UnclaimedBytes int
	UnclaimedTime  time.Duration
	// DisconnectedBytes and DisconnectedTime are the same for pages whose
	// connection was cut. The defaults are 256 MB and 5 minutes.
	DisconnectedBytes int
	DisconnectedTime  time.Duration
	// ReconnectWait is how long a page that connects again waits for a handler that
	// is still running. Past it the handler is cancelled, and the page mounts afresh.
	// It does not limit a handler while its page stays connected. The default is 10 seconds.
	ReconnectWait time.Duration
	// UploadBytes is the disk for all files that package upload holds. Pages that are not
	// connected give up theirs first; then a new file is refused. The default is 1 GB, or
	// four times the largest MaxFiles × MaxBytes of an upload.Config if that is more.
	UploadBytes int64
	// Depth is how deep components may nest. The default is 256.
	Depth int
}

// A Failure is an error with its place.
type Failure struct {
	// Phase is what was being done: "setup", "render", "event", "mount",
	// "update", "unmount", "watch", "load", "background" or "connect".
	Phase string
	// Tag is the component's; it is empty for "connect".
	Tag string
	// Err holds the stack too, if it was a panic.
	Err error
}

const secretBytes = 32

// completed returns c with its defaults, or says what is wrong with it.
func (c Config) completed() (Config, error) {
	if os.Getenv("WIRELET_DEV") == "1" {
		c.Development = true
		if c.Secret == nil && len(os.Getenv("WIRELET_SECRET")) >= secretBytes {
			c.Secret = []byte(os.Getenv("WIRELET_SECRET"))
		}
	}
	for i, secret := range append([][]byte{c.Secret}, c.OldSecrets...) {
		if len(secret) < secretBytes && (i > 0 || secret != nil) {
			return c, fmt.Errorf("a secret has %d bytes: give it at least %d random ones", len(secret), secretBytes)
		}
	}
	if err := checkOrigins(c.Origins); err != nil {
		return c, err
	}
	if c.AssetPrefix != "" && !strings.HasSuffix(c.AssetPrefix, "/") {
		return c, fmt.Errorf("AssetPrefix %q must end with a slash", c.AssetPrefix)
	}
	c.AssetPrefix = cmp.Or(c.AssetPrefix, ownURL)
	c.Reauthorize = cmp.Or(c.Reauthorize, time.Hour)
	c.Heartbeat = cmp.Or(c.Heartbeat, 20*time.Second)
	l := &c.Limits
	if min(l.MessageBytes, l.EventsPerSecond, l.Sessions, l.SessionsPerIdentity, l.UnclaimedBytes, l.DisconnectedBytes, l.Depth) < 0 ||
		min(l.UnclaimedTime, l.DisconnectedTime, l.ReconnectWait, c.Heartbeat) < 0 || l.UploadBytes < 0 {
		return c, fmt.Errorf("a limit or the heartbeat is negative: leave it zero for its default")
	}
	l.MessageBytes = cmp.Or(l.MessageBytes, 1<<20)
	l.EventsPerSecond = cmp.Or(l.EventsPerSecond, 2000)
	l.Sessions = cmp.Or(l.Sessions, 100_000)
	l.SessionsPerIdentity = cmp.Or(l.SessionsPerIdentity, 200)
	l.UnclaimedBytes = cmp.Or(l.UnclaimedBytes, 64<<20)
	l.UnclaimedTime = cmp.Or(l.UnclaimedTime, 30*time.Second)
	l.DisconnectedBytes = cmp.Or(l.DisconnectedBytes, 256<<20)
	l.DisconnectedTime = cmp.Or(l.DisconnectedTime, 5*time.Minute)
	l.ReconnectWait = cmp.Or(l.ReconnectWait, 10*time.Second)
	l.Depth = cmp.Or(l.Depth, engine.DefaultDepth)
	return c, nil
}
