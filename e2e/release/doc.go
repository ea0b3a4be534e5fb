// Package release holds the checks that keep a release's promises: the public
// surface is the one listed, the manual's code compiles, imports run one way,
// and another module can use this one.
package release
