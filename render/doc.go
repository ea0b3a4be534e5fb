// Package render turns HTML into a tree, and two trees into a patch, as a live
// page does at each render. It is pure: no state graph, no network.
//
// Apps do not need it to be live. It answers two questions about a template, in
// a test or a tool: would a browser repair its markup, and what does a change cost?
//
//	before, err := render.Parse(oldHTML)
//	after, err := render.Parse(newHTML)
//	patch := render.Diff(before, after)
//
// Trees never change, and everything here is safe for concurrent use.
package render
