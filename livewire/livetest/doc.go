// Package livetest tests live pages the way people use them: click, type, and read what the page shows.
//
// [Page] holds the verbs. The subpackage browser runs them in Chrome.
package livetest
