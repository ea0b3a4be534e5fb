package engines

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

type object = map[string]any

// inputParams is the parameter that performs actions with a "pointer" or a "key". Both WebDriver protocols take it.
func inputParams(device string, actions ...object) object {
	return object{"actions": []object{{"type": device, "id": device, "actions": actions}}}
}

func moveTo(x, y float64) object {
	return object{"type": "pointerMove", "x": math.Floor(x), "y": math.Floor(y), "duration": 0}
}

// corner is where the pointer rests during a visit. Left in place, it would enter what the new page has there.
func corner(setup driver.Setup) (x, y float64) {
	return float64(setup.Width - 1), float64(setup.Height - 1)
}

func button(down bool) object {
	if down {
		return object{"type": "pointerDown", "button": 0}
	}
	return object{"type": "pointerUp", "button": 0}
}

func clicks(times int) []object { return slices.Repeat([]object{button(true), button(false)}, times) }

// namedKeys has WebDriver's characters for the keys whose names are words.
var namedKeys = map[string]rune{
	"Backspace": 0xE003, "Tab": 0xE004, "Enter": 0xE006, "Shift": 0xE008, "Control": 0xE009, "Alt": 0xE00A, "Escape": 0xE00C,
	"PageUp": 0xE00E, "PageDown": 0xE00F, "End": 0xE010, "Home": 0xE011,
	"ArrowLeft": 0xE012, "ArrowUp": 0xE013, "ArrowRight": 0xE014, "ArrowDown": 0xE015, "Insert": 0xE016, "Delete": 0xE017,
	"F1": 0xE031, "F2": 0xE032, "F3": 0xE033, "F4": 0xE034, "F5": 0xE035, "F6": 0xE036,
	"F7": 0xE037, "F8": 0xE038, "F9": 0xE039, "F10": 0xE03A, "F11": 0xE03B, "F12": 0xE03C, "Meta": 0xE03D,
}

func stroke(key driver.Key) ([]object, error) {
	var held []string
	for _, modifier := range []struct {
		bit  int64
		name string
	}{{driver.Control, "Control"}, {driver.Alt, "Alt"}, {driver.Meta, "Meta"}, {driver.Shift, "Shift"}} {
		if key.Modifiers&modifier.bit != 0 {
			held = append(held, string(namedKeys[modifier.name]))
		}
	}
	if character, named := namedKeys[key.Name]; named {
		held = append(held, string(character))
	} else if utf8.RuneCountInString(key.Name) == 1 {
		held = append(held, key.Name)
	} else {
		return nil, fmt.Errorf("WebDriver has no key %s", key.Name)
	}
	var actions []object
	for _, value := range held {
		actions = append(actions, object{"type": "keyDown", "value": value})
	}
	for _, value := range slices.Backward(held) {
		actions = append(actions, object{"type": "keyUp", "value": value})
	}
	return actions, nil
}
