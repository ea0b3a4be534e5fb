// Package guarantees holds what components promise, as tests with real templ
// templates and no browser. A page that is cut off stands for a slow network:
// its events are made before it has seen the server's answers.
package guarantees
