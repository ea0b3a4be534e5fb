// Package wire is the vocabulary of docs/reference/protocol.md: operation codes, the
// messages a client sends, and the transport that carries them.
package wire

import (
	"strconv"
	"unicode/utf8"
)

// An Op is the code of one patch operation. Its arguments follow it in the
// message, unbracketed.
type Op int

// The operations. static/js/src/patch.js holds the same numbers.
const (
	OpText    Op = 1  // node, text
	OpAppend  Op = 2  // node, old length, text
	OpSplice  Op = 3  // node, old length, start, deleted, text
	OpAttr    Op = 4  // node, name, value or null
	OpClass   Op = 5  // node, removed, added, exact value or 0
	OpInsert  Op = 6  // anchor, first new node, items
	OpMove    Op = 7  // anchor, nodes
	OpRemove  Op = 8  // pairs of first node and count
	OpShape   Op = 9  // number, structure
	OpHold    Op = 10 // new node: a detached holder
	OpMerge   Op = 11 // holder, target
	OpSync    Op = 12 // control
	OpFail    Op = 13 // event, reason, text
	OpCall    Op = 14 // module, function, node, argument
	OpKeep    Op = 15 // sealed state
	OpPrepare Op = 16 // module, function, argument; awaited, and only ahead of all others
)

// AppendOp starts an operation, with its leading numeric arguments.
func AppendOp(dst []byte, op Op, arguments ...int) []byte {
	dst = AppendInt(dst, int(op))
	for _, n := range arguments {
		dst = AppendInt(dst, n)
	}
	return dst
}

// AppendInt appends a comma and n.
func AppendInt(dst []byte, n int) []byte {
	return strconv.AppendInt(append(dst, ','), int64(n), 10)
}

// AppendText appends a comma and s as a JSON string.
func AppendText(dst []byte, s string) []byte {
	return AppendQuoted(append(dst, ','), s)
}

// AppendQuoted appends s as a JSON string. Unlike encoding/json it leaves <, >
// and & alone, since a message is never part of a document. Invalid UTF-8,
// which would make a browser fail the socket, becomes U+FFFD.
func AppendQuoted(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	start := 0
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c >= utf8.RuneSelf {
			r, size := utf8.DecodeRuneInString(s[i:])
			if r == utf8.RuneError && size == 1 {
				dst = append(append(dst, s[start:i]...), "\uFFFD"...)
				start = i + 1
			}
			i += size - 1
			continue
		}
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst = append(dst, s[start:i]...)
		start = i + 1
		switch c {
		case '"', '\\':
			dst = append(dst, '\\', c)
		case '\n':
			dst = append(dst, '\\', 'n')
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(append(dst, s[start:]...), '"')
}
