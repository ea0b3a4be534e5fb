// Package browser tests pages in a real Chrome or Chromium, with the verbs of [livetest.Page].
//
//	func TestCounter(t *testing.T) {
//		page := browser.Open(t, app(), "/", browser.Latency(200*time.Millisecond))
//		page.Click("button")
//		page.ExpectText("button", "Clicked 1 times")
//	}
//
// The browser is the program named in the environment variable WIRELET_CHROME, or else the first one
// found on the PATH or in the usual places. With none, the test fails: it is never skipped.
//
// All tests of a binary share one headless browser process, which ends with the binary. Each user has
// cookies and storage of their own, so tests can run in parallel. One [Page] belongs to one goroutine.
// The browser reaches localhost and 127.0.0.1, and no other host.
//
// Clicks and keys are real input events. The exceptions are what the browser draws outside the page,
// the list of a select and the pickers of date, colour and range inputs: there the kit sets the value
// and dispatches input and change.
//
// A console error or an uncaught exception fails the test, unless [Page.AllowErrors] names it.
// A failed test logs the path of a screenshot of each open page.
package browser
