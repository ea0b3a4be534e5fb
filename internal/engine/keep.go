package engine

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wirelet/wirelet/internal/wire"
)

// maxKept bounds a page's kept state, which is sent whole at each change.
const maxKept = 16 << 10

// keptState is the values that the browser holds, sealed, and brings back when the page is mounted afresh.
type keptState struct {
	restored map[string]json.RawMessage
	values   map[string]keptValue
	changed  bool
}

type keptValue struct {
	instance *Instance
	value    func() any
}

// Restore gives the page the state that its previous session kept, before anything is mounted.
func (p *Page) Restore(state []byte) {
	var restored map[string]json.RawMessage
	if json.Unmarshal(state, &restored) == nil {
		ensure(&p.kept).restored = restored
	}
}

// Keep adds a value to the kept state. It returns what the page's previous
// session kept under that name, if anything, and a function to call at each change.
func (in *Instance) Keep(name string, value func() any) (restored json.RawMessage, changed func()) {
	k := ensure(&in.page.kept)
	if k.values == nil {
		k.values = map[string]keptValue{}
	}
	path := in.path((*Instance).pathStep) + "/" + name
	key := path
	for n := 2; k.values[key].instance != nil; n++ {
		key = path + "#" + strconv.Itoa(n)
	}
	k.values[key], k.changed = keptValue{in, value}, true
	in.OnUnmount(func() { delete(k.values, key); k.changed = true })
	from := key
	if len(k.restored) > 0 && k.restored[key] == nil { // the last build may have made it with Define, and so named no props
		from = in.path((*Instance).Tag) + "/" + name + strings.TrimPrefix(key, path)
	}
	restored = k.restored[from]
	delete(k.restored, from)
	return restored, func() { k.changed = true }
}

// Kept returns what the page's previous session kept under a name, if anything, and adds nothing to the kept state.
func (in *Instance) Kept(name string) json.RawMessage {
	if k := in.page.kept; k != nil && len(k.restored) > 0 {
		return k.restored[in.path((*Instance).pathStep)+"/"+name]
	}
	return nil
}

// SettingUp reports whether the component's setup is running, which is when kept values are restored.
func (in *Instance) SettingUp() bool { return in.settingUp.Load() }

// SealKeptAgain has the next patch carry the kept state, if there is any, because its owner's credentials have changed.
func (p *Page) SealKeptAgain() {
	if p.kept != nil {
		p.kept.changed = true
	}
}

// path names a component by what another build of the app would also call it: tags and keys.
func (in *Instance) path(step func(*Instance) string) string {
	var steps []string
	for r := in.region; r != nil; r = r.parent {
		if in, isInstance := r.body.(*Instance); isInstance && !in.kind.Internal {
			steps = append(steps, step(in))
		} else if key, has := r.key(); has {
			steps = append(steps, strconv.Quote(fmt.Sprint(key)))
		}
	}
	slices.Reverse(steps)
	return strings.Join(steps, "/")
}

func (p *Page) sendKept() {
	kept := p.kept
	if kept == nil || !kept.changed {
		return
	}
	kept.changed = false
	state, size := map[string]json.RawMessage{}, 0
	var largest string
	for key, k := range kept.values {
		k.instance.Guard(PhaseUpdate, func() error {
			encoded, err := json.Marshal(k.value())
			if err != nil {
				return fmt.Errorf("%s cannot be kept: %w", key, err)
			}
			state[key], size = encoded, size+len(key)+len(encoded)
			return nil
		})
	}
	for size > maxKept {
		largest = ""
		for key, encoded := range state {
			if largest == "" || len(encoded) > len(state[largest]) {
				largest = key
			}
		}
		kept.values[largest].instance.Report(PhaseUpdate,
			fmt.Errorf("%s is not kept: a page keeps at most %d bytes, so store it durably instead", largest, maxKept))
		size -= len(largest) + len(state[largest])
		delete(state, largest)
	}
	encoded, _ := json.Marshal(state) // its values are JSON already
	o := ensure(&p.outgoing)
	o.trailing = wire.AppendText(wire.AppendOp(o.trailing, wire.OpKeep), p.env.Seal(SealKept, encoded))
}
