package engines

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
)

//go:embed navigation.js
var navigationScript string

// scripted is the part of a tab that WebDriver has no commands for, and so is done by scripts.
type scripted struct {
	evaluate  func(script string, wanted bool) ([]byte, error)
	arrival   float64
	committed int
}

func (s *scripted) Navigation() (committed int, running bool) {
	// A document that is not HTML may have had no script before its own.
	answer, err := s.evaluate(`window[Symbol.for("wirelet.engines.navigation")]?.() ?? { arrival: performance.timeOrigin }`, true)
	var state struct {
		Arrival float64
		Leaving bool
	}
	if err != nil || json.Unmarshal(answer, &state) != nil {
		return s.committed, true
	}
	if state.Arrival != s.arrival {
		s.arrival = state.Arrival
		s.committed++
	}
	return s.committed, state.Leaving
}

func (s *scripted) InsertText(text string) error {
	quoted, _ := json.Marshal(text) // a string always has a JSON form
	done, err := s.evaluate(fmt.Sprintf(`document.execCommand("insertText", false, %s)`, quoted), true)
	if err == nil && string(done) != "true" {
		return errors.New("what has the focus takes no text")
	}
	return err
}

func (*scripted) SetColorScheme(scheme string) error {
	if scheme != "light" {
		return errors.New("only Chromium's driver can change the colour scheme")
	}
	return nil
}
