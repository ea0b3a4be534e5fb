package fragment

import (
	"encoding/binary"
	"iter"
	"sync"
)

type kind uint8

const (
	elementNode kind = iota
	textNode
	commentNode
	holeNode
)

// none stands for no node.
const none = -1

// A node is one entry of a shape, which lists its tree in document order.
type node struct {
	tag    string
	kind   kind
	space  namespace
	traits traits
	opaque bool // the client leaves its children alone, so they have no ids
	host   bool // a component's own element

	parent, previous, end int32 // end is the index after the last descendant
	ordinal               int32 // its place among the nodes that have ids, or none
	value, count          int32 // its attributes or its text; for a hole, value is the hole's place
	mark, marks           int32
}

type hole struct {
	node   int32
	number int // as given to Hole
	place  place
}

// A shape is a tree without its text and attribute values. Shapes are shared by
// every page in the process, and never change but for gaining their stencil.
type shape struct {
	place place
	nodes []node
	names []string // by value: the attribute's name, or "" for text
	marks []int
	holes []hole
	needs Needs
	fixed bool // a node has that trait
	ids   int  // how many nodes have one

	// sample holds the values of the first tree seen with this shape. A tree
	// stores only those of its values that differ.
	sample   []string
	skeleton *skeleton // nil when the markup was irregular or had a bound control
	stencil  stencil
}

// values lists the values of a tree that differ from its shape's sample, each
// as a blank number, a length and the text.
type values string

func appendValue[S string | []byte](dst []byte, blank int, value S) []byte {
	dst = binary.AppendUvarint(dst, uint64(blank))
	dst = binary.AppendUvarint(dst, uint64(len(value)))
	return append(dst, value...)
}

func (v values) number() (int, values) {
	n := 0
	for i := 0; ; i++ {
		n |= int(v[i]&0x7f) << (7 * i)
		if v[i] < 0x80 {
			return n, v[i+1:]
		}
	}
}

// all yields each value with its blank, in order.
func (v values) all() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for rest := v; rest != ""; {
			var blank, length int
			blank, rest = rest.number()
			if length, rest = rest.number(); !yield(blank, string(rest[:length])) {
				return
			}
			rest = rest[length:]
		}
	}
}

// expand returns every value of a tree, in dst's storage.
func (s *shape) expand(v values, dst []string) []string {
	dst = append(dst[:0], s.sample...)
	for blank, value := range v.all() {
		dst[blank] = value
	}
	return dst
}

// children appends the indexes of a node's children; of none, the top nodes.
func (s *shape) children(dst []int32, parent int32) []int32 {
	end := int32(len(s.nodes))
	if parent != none {
		end = s.nodes[parent].end
	}
	for i := parent + 1; i < end; i = s.nodes[i].end {
		dst = append(dst, i)
	}
	return dst
}

// The table of interned shapes is emptied when it outgrows tableBytes, so
// markup that users write cannot grow it for ever. Pages keep the shapes they use.
const (
	tableBytes = 32 << 20
	shapeBytes = 2 << 20 // a larger shape stays private
)

var table struct {
	sync.RWMutex
	shapes map[string]*shape
	bytes  int
}

func lookUpShape(key []byte) *shape {
	table.RLock()
	defer table.RUnlock()
	return table.shapes[string(key)]
}

// intern offers s to the table, and reports whether it is small enough to share.
func intern(key []byte, s *shape, sourceBytes int) bool {
	const nodeBytes, valueBytes, overhead = 64, 84, 256
	size := overhead + len(key) + 2*sourceBytes + len(s.nodes)*nodeBytes + len(s.sample)*valueBytes
	if size > shapeBytes {
		return false
	}
	table.Lock()
	defer table.Unlock()
	if table.shapes == nil || table.bytes+size > tableBytes {
		table.shapes, table.bytes = map[string]*shape{}, 0
	}
	table.shapes[string(key)] = s
	table.bytes += size
	return true
}
