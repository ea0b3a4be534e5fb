package client

import (
	"iter"
	"net/http"
	"net/url"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// A Tab is what a [Client] needs of the browser around it. Its methods may call the client in turn.
type Tab interface {
	Requests
	History
	Document
	Controls
	// Fail ends the test, and shows the page's HTML. It does not return.
	Fail(err error)
}

// Requests reach the app with the user's cookies.
type Requests interface {
	// Offline reports whether the user is cut off from the network.
	Offline() bool
	// Handshake returns the request that opens a socket to address. Unlike the other
	// methods of a Tab, it must be safe to call from any goroutine.
	Handshake(address *url.URL) *http.Request
	// Request makes one request, and follows no redirect.
	Request(method string, address *url.URL, header http.Header, body []byte) (status int, err error)
	// SetCookie stores a cookie, as a script does.
	SetCookie(cookie *http.Cookie)
	// TimeZone is the name of the user's time zone.
	TimeZone() string
}

// History is the tab's address, and the ways to change it.
type History interface {
	// Location is the URL in the address bar.
	Location() *url.URL
	// SetLocation changes the URL and loads nothing. It adds a history entry, or replaces the present one.
	SetLocation(reference string, replace bool)
	// MayLeave asks the user if the page has something unsaved, and reports whether to go on.
	MayLeave() bool
	// Navigate loads another page.
	Navigate(reference string)
	// Follow goes to another page as a link does.
	Follow(reference string)
	// LoadAgain loads the present URL. With restore, the new document gets the old one's typed text and kept state.
	LoadAgain(restore bool)
}

// Document is the loaded page, with its focus and its DOM events.
type Document interface {
	// Elements lists the elements in document order, those in shadow roots too.
	Elements() iter.Seq[*html.Node]
	// Emit dispatches a CustomEvent.
	Emit(target *html.Node, name string, detail any)
	// CallMethod calls a DOM method, such as focus, on the first match of selector that is host or is inside it.
	CallMethod(host *html.Node, selector, method string)
	// Modal returns the dialog that keeps the user from the rest of the page, or nil.
	Modal() *html.Node
	// WatchFocus is called before a patch. The result, called after it, gives the focus back
	// to what opened a dialog that has gone, and then to the first new autofocus element.
	WatchFocus() (moveFocus func())
}

// Controls hold what the user has entered, and decide when the server's values replace it.
type Controls interface {
	// Finish is called once for each entry that leaves the outbox. If the server
	// has not seen it, it never will: the entry was too large, or lost with its session.
	Finish(e *Entry, seen bool)
	// Recover is called, before Finish, for an entry that the server rejected. If it returns true, no notice is shown.
	Recover(e *Entry, reason wire.Reason) (handled bool)
	// Overrule makes a bound control take the server's value at the next ShowServerValues.
	Overrule(control *html.Node)
	// ShowServerValues is called after each message. It updates the controls that have no newer edit on its way.
	ShowServerValues()
	// Inherit gives an element the typed text, the focus and the open state of the one that it replaced in a merge.
	Inherit(old, successor *html.Node)
	// ResendText sends a new session the typed text of each control, unless one of these entries carries it.
	ResendText(waiting []*Entry)
	// FocusError focuses the first invalid field of the form with this data-form.
	FocusError(form string)
	// ClearFields makes the named fields of the form with this data-form show their markup's value.
	ClearFields(form string, names []string)
}
