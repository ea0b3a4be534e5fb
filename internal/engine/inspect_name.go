package engine

import (
	"cmp"
	"fmt"
	"path"
	"reflect"
	"regexp"
	"strings"

	"github.com/wirelet/wirelet/internal/inspect"
	"github.com/wirelet/wirelet/internal/seam"
)

// unnamed matches what store calls a value, a list, a Durable, a map's entry and a computed value by default.
var unnamed = regexp.MustCompile(`^(?:(?:Value|List)\[.*\]$|value/|map(\[.*\])$|the \w+ value at )`)

// durablePrefix begins store's name for a Durable.
const durablePrefix = "value/"

// asAppsValue returns what the app sees of a value that store calls name. A Durable's is a list of one record, or of none.
func asAppsValue(name string, value any) any {
	records := reflect.ValueOf(value)
	if !strings.HasPrefix(name, durablePrefix) || records.Kind() != reflect.Slice || records.Len() > 1 {
		return value
	}
	if records.Len() == 0 {
		return nil
	}
	return records.Index(0).Interface()
}

// name calls a value what the app does: by store.Named, or else as the line that first wrote it
// or the line that made it does. Failing that, it says which line made it.
func (r *reporter) name(source any, name string, origin seam.Origin) string {
	if origin.Role != "" {
		role := origin.Role
		origin.Role = ""
		return role + r.name(nil, name, origin)
	}
	made := fmt.Sprintf(" at %s:%d", path.Base(origin.File), origin.Line)
	if origin.Private && origin.File != "" { // it goes by the value that it serves
		name = cmp.Or(origin.Name, origin.Maker+made)
	}
	match := unnamed.FindStringSubmatch(name)
	if match == nil && !strings.HasSuffix(name, made) { // Wirelet names some values by that line itself
		return name
	}
	if written := inspect.Written(r.sources.Line(writes.firstWrite(source))); written != "" && match != nil {
		return written + match[1]
	}
	if stored, is := strings.CutPrefix(name, durablePrefix); is {
		return "durable value " + stored
	}
	if match != nil && match[1] != "" {
		return name
	}
	if origin.File == "" {
		return inspect.TypeName(name)
	}
	if assigned := inspect.Assigned(r.sources.Line(origin.File, origin.Line), origin.Maker); assigned != "" {
		return assigned
	}
	return origin.Maker + made
}

// forApp returns c or, if that is Wirelet's bookkeeping, what its action did to the value that it serves.
func (c *change) forApp() *change {
	if own := c.usage.origin; own.Private && own.File != "" {
		for _, other := range c.action.changes {
			if o := other.usage.origin; !o.Private && o.File == own.File && o.Line == own.Line {
				return other
			}
		}
	}
	return c
}
