package engine

import (
	"encoding/json"
	"fmt"
	"maps"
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
	values   map[string]*keptValue
	count    int // of the values that have ever been added
	changed  bool
}

type keptValue struct {
	instance *Instance
	name     string
	value    func() any
	key      string
	order    int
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
	if l := in.Link(); l != nil { // a page that a link brings starts with nothing kept
		l.AtCommit(func() {
			if in.ctx.Err() == nil {
				in.Keep(name, value)
			}
		})
		return nil, func() { k.changed = true }
	}
	k.count++
	own := &keptValue{instance: in, name: name, value: value, order: k.count}
	path := k.add(own)
	in.OnUnmount(func() { delete(k.values, own.key); k.changed = true })
	key := own.key
	from := key
	if len(k.restored) > 0 && k.restored[key] == nil { // the last build may have made it with Define, and so named no props
		from = in.path((*Instance).Tag) + "/" + name + strings.TrimPrefix(key, path)
	}
	restored = k.restored[from]
	delete(k.restored, from)
	return restored, func() { k.changed = true }
}

// add gives a value its key. It returns the path that the key starts with.
func (k *keptState) add(v *keptValue) (path string) {
	if k.values == nil {
		k.values = map[string]*keptValue{}
	}
	path = v.instance.Path() + "/" + v.name
	v.key = path
	for n := 2; k.values[v.key] != nil; n++ {
		v.key = path + "#" + strconv.Itoa(n)
	}
	k.values[v.key], k.changed = v, true
	return path
}

// rekey follows a link, after which a persistent instance may have another place. What was restored was the last page's.
func (p *Page) rekey() {
	k := p.kept
	if k == nil {
		return
	}
	values := slices.SortedFunc(maps.Values(k.values), func(a, b *keptValue) int { return a.order - b.order })
	k.values, k.restored, k.changed = nil, nil, true
	for _, v := range values {
		k.add(v)
	}
}

// Kept returns what the page's previous session kept under a name, if anything, and adds nothing to the kept state.
func (in *Instance) Kept(name string) json.RawMessage {
	if k := in.page.kept; k != nil && len(k.restored) > 0 && in.Link() == nil {
		return k.restored[in.Path()+"/"+name]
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

// Path names the component as its kept values do.
func (in *Instance) Path() string { return in.path((*Instance).pathStep) }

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
	if p.kept != nil && p.kept.changed {
		p.kept.changed = false
		o := ensure(&p.outgoing)
		o.trailing = wire.AppendText(wire.AppendOp(o.trailing, wire.OpKeep), p.sealKept(func(*Instance) bool { return true }))
	}
}

// sealKept seals the values of some components.
func (p *Page) sealKept(of func(*Instance) bool) string {
	kept, state, size := p.kept, map[string]json.RawMessage{}, 0
	var largest string
	for key, k := range kept.values {
		if !of(k.instance) {
			continue
		}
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
	return p.env.Seal(SealKept, encoded)
}
