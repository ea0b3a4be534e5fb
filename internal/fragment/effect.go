package fragment

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// CasesAttribute has a word for each of an element's listeners: the [Effect.Case] of those that have one.
// Unlike data-on, it differs from one session to the next.
const CasesAttribute = "data-live-cases"

// An Effect is what the client needs to show a write before the server has answered.
type Effect struct {
	// Case names the value that the listener writes or depends on. It has no spaces.
	Case string
	// Attributes are those that depend on the case, if any. The element has them now if Applies is set.
	Attributes Attributes
	Applies    bool
}

// Attributes go over an element's own. A nil value takes the attribute away. A name that starts with a dot is one class.
type Attributes map[string]*string

var optionEscapes = strings.NewReplacer(" ", `\u0020`, ";", `\u003b`, "=", `\u003d`)

// JSONOption spells plain data as the value of a listener's option.
func JSONOption(data any) string {
	encoded, _ := json.Marshal(data) // plain data always encodes
	return optionEscapes.Replace(string(encoded))
}

// applyEffects gives the element about to open the attributes that its marks' effects ask for,
// and tells the client, through the marks, what it would have without them.
func (b *builder) applyEffects(marks []mark) {
	b.bound = true
	cases, applied := make([]string, len(marks)), Attributes{}
	for i, m := range marks {
		if !m.hasEffect {
			continue
		}
		effect := b.show(m.number, Control{}).Effect
		if effect == nil { // the markup was kept from an earlier render
			continue
		}
		if cases[i] = effect.Case; effect.Attributes == nil {
			continue
		}
		own := Attributes{}
		for name := range effect.Attributes {
			own[name] = b.ownValue(name)
		}
		marks[i].events += ";when=" + JSONOption([]Attributes{effect.Attributes, own})
		if effect.Applies {
			maps.Copy(applied, effect.Attributes)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(applied)) {
		value := applied[name]
		if class, isClass := strings.CutPrefix(name, "."); isClass {
			if b.ownValue(name) == nil {
				b.setAttribute("class", strings.Join(append(b.ownClasses(), class), " "), true)
			}
		} else if value != nil {
			b.setAttribute(name, *value, true)
		} else {
			b.setAttribute(name, "", false)
		}
	}
	b.setAttribute(CasesAttribute, strings.Join(cases, " "), true)
}

// ownValue is what the element about to open has for a name of [Attributes].
func (b *builder) ownValue(name string) *string {
	if class, isClass := strings.CutPrefix(name, "."); isClass && slices.Contains(b.ownClasses(), class) {
		return new("")
	}
	if i := b.find(name); i >= 0 {
		return new(b.attributes[i].value)
	}
	return nil
}

func (b *builder) ownClasses() []string {
	if i := b.find("class"); i >= 0 {
		return classes(b.attributes[i].value)
	}
	return nil
}
