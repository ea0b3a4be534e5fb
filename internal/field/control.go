package field

import "reflect"

// IsBool reports whether t is a bool, or an optional one.
func IsBool(t reflect.Type) bool { return indirect(t).Kind() == reflect.Bool }

// IsList tells a slice of values, optional or not, from a slice that is one value, like net.IP.
func IsList(t reflect.Type) bool { return isList(indirect(t)) }

// Checkable reports whether a control that is bound to a t is on or off, and has no text.
func Checkable(tag, kind string, t reflect.Type) bool {
	switch tag {
	case "input":
		return kind == "checkbox" || kind == "radio"
	case "select", "textarea":
		return false
	}
	return IsBool(t)
}

// Toggles reports whether a t is its control's own state, and not the value that the control stands for.
func Toggles(tag, kind string, t reflect.Type) bool {
	return Checkable(tag, kind, t) && kind != "radio" && IsBool(t)
}
