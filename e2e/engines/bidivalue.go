package engines

import "encoding/json"

// A bidiValue is a script's value as BiDi sends it.
type bidiValue struct {
	Type, SharedID string
	Value          json.RawMessage
	// InternalID marks an object that occurs more than once. Only the first has its Value.
	InternalID string
}

// plain returns the value in a form that encodes as ordinary JSON. seen has the objects met so far.
func (v bidiValue) plain(seen map[string]any) (value any, err error) {
	if earlier, ok := seen[v.InternalID]; ok && v.InternalID != "" {
		return earlier, nil
	}
	defer func() { seen[v.InternalID] = value }()
	switch {
	case v.Type == "undefined" || v.Type == "null":
		return nil, nil
	case v.Type == "number" && string(v.Value) == `"-0"`:
		return 0, nil
	case v.Type == "number" && v.Value[0] == '"': // NaN or an infinity
		return nil, nil
	case v.Type == "number" || v.Type == "string" || v.Type == "boolean":
		return v.Value, nil
	case v.Type == "array" && v.Value != nil:
		return plainArray(v.Value, seen)
	case v.Type == "object" && v.Value != nil:
		return plainObject(v.Value, seen)
	}
	return object{}, nil
}

func plainArray(encoded []byte, seen map[string]any) ([]any, error) {
	var items []bidiValue
	err := json.Unmarshal(encoded, &items)
	list := make([]any, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		list[i], err = items[i].plain(seen)
	}
	return list, err
}

func plainObject(encoded []byte, seen map[string]any) (object, error) {
	var pairs [][2]json.RawMessage
	if err := json.Unmarshal(encoded, &pairs); err != nil {
		return nil, err
	}
	fields := object{}
	for _, pair := range pairs {
		var name string
		var field bidiValue
		err := json.Unmarshal(pair[0], &name)
		if err == nil {
			err = json.Unmarshal(pair[1], &field)
		}
		if err == nil && field.Type != "undefined" {
			fields[name], err = field.plain(seen)
		}
		if err != nil {
			return nil, err
		}
	}
	return fields, nil
}
