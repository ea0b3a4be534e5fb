package scenarios

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// choices has one group of each kind of control, each with the values a, b and c.
type choices struct {
	radio, handled, one, text store.Value[string]
	boxes, many               store.Value[[]string]
}

func (c *choices) view(ctx context.Context) templ.Component {
	choose := func(ctx context.Context, value string) error { c.handled.Set(ctx, value); return nil }
	all := []templ.Component{html(`<select name="one" %v>%v</select><select name="many" multiple %v>%v</select><input name="text" %v>`,
		on.Bind(ctx, &c.one), options("", "a", "b", "c"), on.Bind(ctx, &c.many), options("a", "b", "c"), on.Bind(ctx, &c.text))}
	for _, value := range []string{"a", "b", "c"} {
		all = append(all, html(`<input type="radio" name="radio" value="%v" %v><input type="checkbox" name="boxes" value="%v" %v>
			<input type="radio" name="handled" value="%v" %v %v>`, value, on.Bind(ctx, &c.radio), value, on.Bind(ctx, &c.boxes),
			value, on.Change(ctx, choose), templ.Attributes{"checked": c.handled.Get(ctx) == value}))
	}
	return html(`<form>%v</form>`, templ.Join(all...))
}

func (c *choices) String() string {
	sorted := func(values []string) string { return strings.Join(slices.Sorted(slices.Values(values)), "") }
	return strings.Join([]string{c.radio.Peek(), c.handled.Peek(), c.one.Peek(), c.text.Peek(), sorted(c.boxes.Peek()), sorted(c.many.Peek())}, "/")
}

// choosing makes each choice, and before it lets some answers in. It notes each answer that changes what the user chose.
const choosing = `
	window.shown = () => ["radio", "handled", "one", "text", "boxes", "many"].map((name) => new FormData($("form")).getAll(name).join("")).join("/");
	window.undone = [];
	window.choose = async (steps) => {
		let chosen = shown();
		document.addEventListener("wirelet:patch", () => shown() === chosen || undone.push(chosen + " became " + shown()));
		for (const { Answers, Name, Value } of steps) {
			for (let i = 0; i < Answers && $("[data-pending]"); i++) {
				await new Promise((resume) => { document.addEventListener("wirelet:patch", resume, { once: true }); setTimeout(resume, 250) });
			}
			const control = $("[name=" + Name + "]");
			if (/radio|checkbox/.test(control.type)) $("[name=" + Name + "][value=" + Value + "]").click();
			else {
				if (control.multiple) control.options["abc".indexOf(Value)].selected ^= true;
				else control.value = Value;
				for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
			}
			chosen = shown();
		}
	}; 0`

type choice struct {
	Answers     int
	Name, Value string
}

func expectChoicesToStand(s *stage, steps []choice) {
	c := new(choices)
	s.show(c.view)
	list, err := json.Marshal(steps)
	if err != nil {
		s.t.Fatal(err)
	}
	s.run(choosing)
	s.run(fmt.Sprintf("choose(%s).then(() => { window.finished = true }); 0", list))
	s.Wait("window.finished")
	s.Settle()
	s.expect("undone", "")
	s.expect("shown()", c.String())
}

func TestTheSecondOfTwoQuickRadioButtonsStaysChosen(t *testing.T) {
	play(t, func(s *stage) {
		expectChoicesToStand(s, []choice{{0, "radio", "b"}, {0, "radio", "a"}, {0, "handled", "c"}, {0, "handled", "b"}})
	})
}

func TestNoAnswerUndoesAChoiceThatOvertookIt(t *testing.T) {
	play(t, func(s *stage) {
		random := rand.New(rand.NewPCG(1, 2))
		var steps []choice
		for range 3 {
			for _, name := range []string{"radio", "handled", "one", "text", "boxes", "many"} {
				for range 8 {
					steps = append(steps, choice{max(0, random.IntN(5)-2), name, string(rune('a' + random.IntN(3)))})
				}
			}
		}
		expectChoicesToStand(s, steps)
	})
}
