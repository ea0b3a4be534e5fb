// Package js holds Wirelet's browser client, which package livewire serves. Its
// source is the ES modules in src; go generate bundles and minifies them.
package js

import "embed"

//go:generate go run -C bundle .

// Files holds dist/client.js and the smaller dist/plain.js, one of which every
// live page loads, and beside them the modules that a page loads on first use.
// It is safe for concurrent use.
//
//go:embed dist
var Files embed.FS
