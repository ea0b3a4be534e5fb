// Package attr finds the props that are attributes of a component's host: the
// fields with an attr tag.
package attr

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"

	"github.com/wirelet/wirelet/internal/field"
)

// A Field is a prop that is also an attribute.
type Field struct {
	Name  string
	Index []int
	// JSON says that the attribute holds JSON, because the type has no plain text.
	JSON bool
}

var namePattern = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

// Fields lists the tagged fields of a type of props.
func Fields(props reflect.Type) ([]Field, error) {
	if props.Kind() != reflect.Struct {
		return nil, nil
	}
	var fields []Field
	for _, f := range reflect.VisibleFields(props) {
		name, tagged := f.Tag.Lookup("attr")
		switch kind := f.Type.Kind(); {
		case !tagged:
		case !f.IsExported() || !namePattern.MatchString(name):
			return nil, fmt.Errorf("the prop %s has attr:%q: export the field, and name the attribute in lower case", f.Name, name)
		case kind == reflect.Func || kind == reflect.Chan:
			return nil, fmt.Errorf("the prop %s is a %s, which no attribute can hold: remove its attr tag", f.Name, kind)
		default:
			fields = append(fields, Field{name, f.Index, field.IsList(f.Type) || field.Supported(f.Type) != nil})
		}
	}
	return fields, nil
}

// Format returns the attribute's value for some props: a string, a bool that
// says whether it is there, or nil for none.
func (f Field) Format(props reflect.Value) any {
	value, err := props.FieldByIndexErr(f.Index)
	switch {
	case err != nil:
		return nil
	case value.Kind() == reflect.Bool:
		return value.Bool()
	case f.JSON:
		encoded, err := json.Marshal(value.Interface())
		if err != nil {
			panic(fmt.Errorf("the attribute %s: %w", f.Name, err))
		}
		return string(encoded)
	}
	if texts := field.Format(value.Interface(), ""); len(texts) > 0 {
		return texts[0]
	}
	return nil
}

// Set sets the prop from what a page gave: the attribute's text as a JSON string,
// or a property's value. It shares nothing with the value that it replaces.
func (f Field) Set(props reflect.Value, given json.RawMessage) error {
	target, err := props.FieldByIndexErr(f.Index)
	if err != nil || !target.CanSet() {
		return fmt.Errorf("it is in an embedded struct that is not there")
	}
	value := reflect.New(target.Type())
	var text *string
	switch isText := json.Unmarshal(given, &text) == nil; {
	case isText && text == nil:
		return nil
	case !isText:
		err = json.Unmarshal(given, value.Interface())
	case target.Kind() == reflect.Bool:
		value.Elem().SetBool(*text != "false")
	case f.JSON:
		err = json.Unmarshal([]byte(*text), value.Interface())
	default:
		err = field.Parse(value.Interface(), []string{*text}, "")
	}
	if err == nil {
		target.Set(value.Elem())
	}
	return err
}
