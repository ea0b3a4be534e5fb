// Package fragment turns HTML into trees, and two trees into a patch. It knows
// nothing of state or of the network. Package engine drives it, and package
// render is its public face.
//
// A page is a tree of [Fragment] values, each rendered on its own. A [Parser]
// turns a fragment's markup into a [Tree]; [Page.Update] compares that with the
// last one, and records the operations of docs/reference/protocol.md:
//
//	tree, err := parser.Parse(fragment.Source{HTML: markup}, &f)
//	page.Update(&f, tree, nil)
//	patch := page.AppendPatch(nil)
//
// A Parser is safe for concurrent use. A Page and its fragments belong to one
// goroutine at a time.
package fragment
