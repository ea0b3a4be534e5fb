// Package livetest tests live pages the way people use them: click, type, and read what the page shows.
//
// [Open] needs no browser and no socket. It calls the handler directly, speaks the real protocol and
// applies the real patches, so a test takes milliseconds and can run inside testing/synctest:
//
//	page := livetest.Open(t, handler, "/")
//	page.Click("button")
//	page.ExpectText("button", "Clicked 1 times")
//
// It runs no JavaScript and knows no CSS. The subpackage browser has the same verbs, those of [Page], in Chrome.
//
// A page and those opened from it belong to the test's goroutine.
package livetest
