// Package nav makes the page's URL, head, messages and cookies part of a component's state.
//
// Within a page, [Link], [Push] and [Query] change the URL and nothing else: no
// request is made, and whatever read the URL renders again. Back and Forward do
// the same. No middleware sees such a change, so treat the URL as the user's input.
//
// To another page, an ordinary link or [Visit] makes a real request, and swaps
// the answer in without a full reload when that is safe. [Flash] leaves a message
// for this page or the next.
//
// Call this package's functions from a component's setup, view or handlers, not
// from other goroutines.
package nav
