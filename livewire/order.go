package livewire

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"slices"
	"strconv"
)

// A rootOrder finds the order of roots in a page that is mounted afresh. The
// client knows them by that order, and a handler may render them in another, to
// strings. So each root is written as a marker, which is looked for in the response.
type rootOrder struct {
	found []int
	tail  []byte // the end of what was written, which may be the start of a marker
}

// A marker is this, which no user's text can hold, and a number.
var markerPrefix = []byte(rand.Text())

const markerDigits = 8

func rootMarker(root int) []byte { return fmt.Appendf(nil, "%s%0*d", markerPrefix, markerDigits, root) }

// read takes the next part of the response.
func (o *rootOrder) read(p []byte) {
	size := len(markerPrefix) + markerDigits
	o.tail = append(o.tail, p...)
	rest := o.tail
	for {
		i := bytes.Index(rest, markerPrefix)
		if i < 0 || len(rest) < i+size {
			break
		}
		if root, err := strconv.Atoi(string(rest[i+len(markerPrefix) : i+size])); err == nil {
			o.found = append(o.found, root)
		}
		rest = rest[i+size:]
	}
	o.tail = append(o.tail[:0], rest[max(0, len(rest)-size+1):]...)
}

// arrange puts a session's roots in the order that was found.
func (o *rootOrder) arrange(s *session) {
	if !slices.IsSorted(o.found) {
		s.take()
		defer s.release()
		s.page.ArrangeRoots(o.found)
	}
}
