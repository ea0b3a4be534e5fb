package engine

import (
	"context"
	"fmt"
	"hash/maphash"
	"reflect"
	"regexp"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// The client shows a write before the server has answered. For that it is told which observable a listener writes,
// and which attributes depend on it. Both sides name the observable and its value by a salted hash, so no value
// is sent, and the page keeps no table of them. See "Effects" in docs/reference/protocol.md.

// InstantSpec listens for nothing, and has the client load the module that shows effects.
var InstantSpec = NewSpec().Using(wire.ModuleInstant)

// An Effective is a Handler with an effect that the client shows at once.
type Effective struct {
	fragment.Effect
	Write func(context.Context) // nil if it only depends on the value
}

// Handle does the write. One that a guard rejects is no failure: the page just goes back.
func (e *Effective) Handle(ctx context.Context, _ []byte) error {
	if e.Write != nil {
		_ = store.Action(ctx, "set", func(ctx context.Context) error {
			e.Write(ctx)
			return nil
		})
	}
	return nil
}

// Setting returns the handler that sets v.
func Setting[T any](v store.Writable[T], to T) *Effective {
	return &Effective{fragment.Effect{Case: CaseOf(v, to)}, func(ctx context.Context) { v.Set(ctx, to) }}
}

// Toggling returns the handler that inverts v.
func Toggling(v store.Writable[bool]) *Effective {
	return &Effective{fragment.Effect{Case: letters(variableOf(v))}, func(ctx context.Context) { v.Set(ctx, !v.Get(ctx)) }}
}

// Held is what to add to a case, to say whether it holds as of this render.
func Held(holds bool) string {
	if holds {
		return ".1"
	}
	return ".0"
}

var caseSeed = maphash.MakeSeed()

// CaseOf names an observable and one of its values.
func CaseOf(observable, value any) string {
	variable := variableOf(observable)
	return letters(variable) + "." + letters(hashOf(variable, value)|1)
}

// variableOf is the same for two observables only if they are one, or zero if it cannot tell. A view may make a store.Field anew at each render.
func variableOf(observable any) uint64 {
	if source, offset := storeAccess.FieldOf(observable); source != nil {
		if whole := variableOf(source); whole != 0 {
			return hashOf(whole+uint64(offset), reflect.TypeOf(observable))
		}
	}
	return hashOf(0, observable)
}

// hashOf is equal for equal arguments. It is zero for a value that == cannot compare.
func hashOf(within uint64, value any) uint64 {
	if value != nil && !reflect.ValueOf(value).Comparable() {
		return 0
	}
	return maphash.Comparable(caseSeed, [2]any{within, value})
}

// letters spells 37 bits of a hash. The client shows nothing early for an observable whose name is empty.
func letters(hash uint64) string {
	if hash == 0 {
		return ""
	}
	var text [8]byte
	for i := range text {
		text[i], hash = 'a'+byte(hash%26), hash/26
	}
	return string(text[:])
}

var (
	plainName    = regexp.MustCompile(`^[a-z][a-z0-9:_.-]*$`)
	reservedName = regexp.MustCompile(`^(on[a-z]+|style|srcdoc|is|nonce|data-(on|opaque|live.*))$`)
	addressName  = regexp.MustCompile(`^(href|xlink:href|src|action|formaction|data|poster|cite)$`)
)

// AttributesOf checks the attributes that were given to the function named by what. It panics on a mistake.
func AttributesOf(what string, given templ.Attributes) fragment.Attributes {
	attributes := fragment.Attributes{}
	for name, value := range given {
		if !plainName.MatchString(name) {
			panic(fmt.Sprintf("%s: %q is no attribute's name in lower case", what, name))
		}
		if reservedName.MatchString(name) {
			panic(fmt.Sprintf("%s cannot set %q, which is code or Wirelet's own: set a class, and listen with package on", what, name))
		}
		text, known := attributeText(value)
		if !known {
			panic(fmt.Sprintf("%s: the attribute %q is a %T: give it a string, a number or a bool", what, name, value))
		}
		if _, safe := value.(templ.SafeURL); text != nil && !safe && addressName.MatchString(name) {
			*text = string(templ.URL(*text))
		}
		if name != "class" {
			attributes[name] = text
		} else if text != nil {
			for class := range strings.FieldsSeq(*text) {
				attributes["."+class] = new("")
			}
		}
	}
	return attributes
}

var asParsed = strings.NewReplacer("\x00", "\uFFFD", "\r\n", "\n", "\r", "\n")

// attributeText is the text of an attribute with this value, or nil if the value leaves it out.
func attributeText(value any) (text *string, known bool) {
	switch v := reflect.Indirect(reflect.ValueOf(value)); {
	case !v.IsValid(), v.Kind() == reflect.Bool && !v.Bool():
		return nil, true
	case v.Kind() == reflect.Bool:
		return new(""), true
	case v.Kind() == reflect.String || v.CanInt() || v.CanUint() || v.CanFloat():
		return new(strings.ToValidUTF8(asParsed.Replace(fmt.Sprint(v.Interface())), "\uFFFD")), true
	}
	return nil, false
}
