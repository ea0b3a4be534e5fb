package browser

import "time"

// An Option changes how a page opens. Tabs and users opened from that page inherit it.
type Option func(*config)

type config struct {
	latency       time.Duration
	timeout       time.Duration
	width, height int64
	holdSocket    bool
	noWait        bool
	noScript      bool
	zone          string
	scripts       []string
}

func defaults() config { return config{timeout: 20 * time.Second, width: 1024, height: 768} }

func (c config) with(options []Option) config {
	for _, option := range options {
		option(&c)
	}
	return c
}

// Latency adds a round-trip delay to all of the user's traffic. See also [Page.SetLatency].
func Latency(roundTrip time.Duration) Option { return func(c *config) { c.latency = roundTrip } }

// Timeout sets how long one action, reader or expectation may wait. The default is 20 seconds.
func Timeout(d time.Duration) Option { return func(c *config) { c.timeout = d } }

// Viewport sets the size of the page in CSS pixels. The default is 1024 by 768.
func Viewport(width, height int) Option {
	return func(c *config) { c.width, c.height = int64(width), int64(height) }
}

// TimeZone puts the browser in a zone, such as "Asia/Tokyo". The default is the machine's.
func TimeZone(name string) Option { return func(c *config) { c.zone = name } }

// HoldSocket holds back the user's websocket handshakes until [Page.Resume], so that a test can act
// on a page that has not connected yet. The page does not fall back to HTTP meanwhile.
func HoldSocket() Option { return func(c *config) { c.holdSocket = true } }

// NoWait returns the page as soon as it has loaded, without waiting for it to connect.
func NoWait() Option { return func(c *config) { c.noWait = true } }

// NoScript turns JavaScript off, to test forms under livewire's Config.FormPosts. Click, Type, Press and the readers
// work as ever. Nothing waits for the page that a submit brings, so expect something of it before the next action.
func NoScript() Option { return func(c *config) { c.noScript = true } }

// BeforeLoad runs JavaScript in every document that the tab loads, before the document's own scripts.
func BeforeLoad(script string) Option {
	return func(c *config) { c.scripts = append(c.scripts[:len(c.scripts):len(c.scripts)], script) }
}
