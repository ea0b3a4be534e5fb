// Package spool looks after the disk that uploads wait on: it bounds their bytes,
// and makes temporary files that go when their process has died.
//
// Everything here is safe from any goroutine.
package spool
