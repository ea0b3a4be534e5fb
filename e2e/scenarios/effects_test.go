package scenarios

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// outlineScript describes the page, but for what each session has of its own, and what changes all the time.
const outlineScript = `(function outline(node) {
	if (!node.localName) return node.nodeType === 3 ? node.data : "<!>";
	const attributes = [...node.attributes].filter(({ name }) => !/^(class|data-live-(cases|key)|data-on)$/.test(name)).map(({ name, value }) => name + "=" + value);
	const classes = [...node.classList].filter((name) => !name.startsWith("beat"));
	return "<" + [node.localName, node.matches(":modal"), ...attributes.sort(), ...classes.sort()].join(" ") + ">" + [...node.childNodes].map(outline).join("") + "</>\n";
})($("x-scene"))`

func TestWhateverBefallsItsEventsThePageEndsAsTheServerHasIt(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			playFar(t, func(s *farStage) { actAtRandom(s, rand.New(rand.NewPCG(seed, 17))) })
		})
	}
}

func actAtRandom(s *farStage, random *rand.Rand) {
	s.expected = errRefused.Error()
	l, tab := newLanes(s, "a b x", "c d"), store.New("a", refusing("locked"))
	var open, flag store.Value[bool]
	s.show(func(ctx context.Context) templ.Component {
		look := on.Meanwhile("u", templ.Attributes{"class": "own waiting flagged", "title": "waiting", "lang": false})
		return html(`%v<nav>%v<button %v>Dialog</button><button %v>Flag</button><button %v>Fail</button></nav>
			<u class="own %v" title="%v" lang="en" %v %v></u><dialog %v>Hello</dialog>`,
			l.view(ctx), tabs(s, tab), on.Toggle(ctx, &open), on.Toggle(ctx, &flag, look),
			on.Click(ctx, func(context.Context) error { return errRefused }, look), s.beat(ctx), tab.Get(ctx),
			dom.When(ctx, &flag, true, templ.Attributes{"class": "flagged", "lang": "fr"}),
			dom.When(ctx, tab, "b", templ.Attributes{"class": "flagged own", "lang": "de"}), dom.Modal(ctx, &open))
	})
	s.SetLatency(200 * time.Millisecond)
	for round := range 3 {
		for step := range 24 {
			n := random.IntN(1000)
			switch random.IntN(12) {
			case 0, 1, 2, 3:
				s.run(fmt.Sprintf(`$$("nav button")[%d].click()`, n%7))
			case 4, 5, 6:
				keys := []string{"ArrowRight", "ArrowLeft", "ArrowDown", "ArrowUp", "End"}
				s.run(fmt.Sprintf(`const rows = $$("li[data-live-key]"), row = rows[%d %% rows.length];
					for (const key of [" ", %q, %q, " "]) row?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }))`, n, keys[n%5], keys[n/5%5]))
			case 7:
				s.run(`$("dialog").close()`)
			case 8: // another user shuffles, drops and adds rows
				keys := append(slices.Concat(l.rows[0].Peek(), l.rows[1].Peek()), fmt.Sprintf("n%d-%d", round, step))
				random.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
				l.set(s.t.Context(), strings.Join(keys[1:1+n%len(keys)], " "), strings.Join(keys[1+n%len(keys):], " "))
			case 9:
				tab.Set(s.t.Context(), string(rune('a'+n%3)))
				flag.Set(s.t.Context(), n%2 == 0)
			case 10:
				if s.Cut(); n%2 == 0 {
					s.start()
				}
			default:
				s.Resume()
				s.tick()
			}
		}
		s.Resume()
		s.Settle()
		s.tick()
		var acted, loaded string
		s.Settle()
		s.Eval(outlineScript, &acted)
		s.expect(shownLanes, l.String())
		s.Reload()
		s.Settle()
		if s.Eval(outlineScript, &loaded); acted != loaded {
			s.t.Fatalf("after round %d the page is\n%s\nand a load gives\n%s", round, acted, loaded)
		}
	}
}
