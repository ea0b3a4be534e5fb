// Package scenarios holds browser tests of the ways in which live pages are known
// to fight their users: lost typing, wrong rows, disturbed DOM and broken history.
// Each runs with no added latency, and with a round trip of 200 ms.
// The flag -engine chooses the browser: chromium, which is the default, firefox or webkit.
package scenarios
