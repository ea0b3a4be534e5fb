package browser

import (
	"strings"
	"testing"
	"time"
)

// SetTimeout shortens the waits of a page that has had all the time it needed to open.
func SetTimeout(p *Page, d time.Duration) { p.config.timeout = d }

func FuzzAChordIsAKeyOrAnError(f *testing.F) {
	for _, seed := range []string{"Enter", "Control++", "+", "Shift+", "Alt+Shift+é", "Shift", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, chord string) {
		key, modifiers, err := parseChord(chord)
		if err == nil && (key.Key == "" || modifiers != 0 && !strings.Contains(chord, "+")) {
			t.Errorf("%q gave %+v with modifiers %b", chord, key, modifiers)
		}
	})
}
