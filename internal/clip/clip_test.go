package clip

import (
	"strings"
	"testing"
)

func TestLongTextKeepsItsEndsAndWholeCharacters(t *testing.T) {
	for text, want := range map[string]string{
		"short":                              "short",
		"a" + strings.Repeat("é", 100) + "z": "aéé…(196 bytes)…z",
	} {
		if got := Text(text, 8); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
