// Package connection tests in a browser what a page goes through when its link,
// its server or its user changes.
package connection
