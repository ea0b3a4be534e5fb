// Package clip shortens text that a client may have had a hand in.
package clip

import (
	"fmt"
	"unicode/utf8"
)

// Text returns s if it has at most limit bytes. Otherwise it returns the start and
// the end of s, which between them usually name both an error's place and its cause.
func Text(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	head, tail := limit*3/4, len(s)-limit/4
	for head > 0 && !utf8.RuneStart(s[head]) {
		head--
	}
	for tail < len(s) && !utf8.RuneStart(s[tail]) {
		tail++
	}
	return fmt.Sprintf("%s…(%d bytes)…%s", s[:head], tail-head, s[tail:])
}
