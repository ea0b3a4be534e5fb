// Package driver is what the test kit's package browser needs of a browser engine. That package has
// the driver for Chromium. Those for Firefox and WebKit are in the e2e module.
package driver

import "time"

// Chosen takes the place of Chromium, unless it is nil. Set it before the first test starts.
var Chosen Engine

// NoSockets has every user's network refuse websockets, so that pages use the HTTP transport. Set it before the first test starts.
var NoSockets bool

// An Engine starts browsers as they are needed. It is safe for use from any goroutine.
type Engine interface {
	NewUser() (User, error)
}

// A User has cookies and storage of their own. A user and their tabs belong to one goroutine.
type User interface {
	NewTab(Setup) (Tab, error)
	Close() error
}

// A Setup describes a new tab. Its functions may be called from any goroutine.
type Setup struct {
	Width, Height int64         // of the viewport, in CSS pixels
	Scripts       []string      // to run in each document, before its own
	NoScript      bool          // no document's own scripts run; only Chromium has it
	TimeZone      string        // "" for the machine's; only Chromium has it
	Timeout       time.Duration // for one command
	// Log gets all that the page logged before an evaluation, by the time that evaluation returns.
	Log    func(Entry)
	Dialog func(message string) (accept bool)
}

// An Entry is a line of the console.
type Entry struct {
	Level, Text string
	// Broken says that it is the browser's report of a connection that failed.
	Broken bool
}

// A Tab shows one page at a time.
type Tab interface {
	// Evaluate runs a script, and waits if its last statement's value is a promise.
	// If wanted, it returns that value as JSON. An exception is a [Thrown].
	Evaluate(script string, wanted bool) ([]byte, error)

	MovePointer(x, y float64) error
	// Click clicks where the pointer is. It never makes a double click with an earlier call.
	Click(times int) error
	// SetButton presses or releases the main button, where the pointer is.
	SetButton(down bool) error
	Strike(Key) error
	// InsertText replaces the selection in one edit.
	InsertText(text string) error
	// SetFiles chooses files in the input that an expression gives.
	SetFiles(expression string, paths []string) error

	// Visit, Reload and Travel start a navigation, and need not wait for it.
	Visit(url string) error
	Reload() error
	// Travel takes one step through the history: -1 or 1.
	Travel(step int) error
	// Navigation returns a count that grows when a navigation commits, and whether one is under way.
	Navigation() (committed int, running bool)

	SetColorScheme(scheme string) error
	// Screenshot returns the viewport as a PNG.
	Screenshot() ([]byte, error)
	Close()
}

// A Thrown is an exception from a script, as opposed to a failure to run it.
type Thrown string //nolint:errname // it reads as JavaScript's word

func (t Thrown) Error() string { return string(t) }

// A Key is one stroke.
type Key struct {
	Name, Code       string // a KeyboardEvent's key and code
	Number           int64  // its keyCode
	Text, Unmodified string // what it types, if anything, and what it would without Shift
	Modifiers        int64
}

// The bits of [Key.Modifiers], which are those of the DevTools protocol.
const (
	Alt = 1 << iota
	Control
	Meta
	Shift
)
