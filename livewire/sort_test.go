package livewire

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/store"
)

var threeLists = component.New("x-lists", func(_ context.Context, moves *[]string) (templ.Component, error) {
	moved := func(_ context.Context, m on.Move[string]) error {
		*moves = append(*moves, fmt.Sprint(m.Key, m.Previous != nil, m.Next != nil))
		return nil
	}
	list := func(tag, group string, keys ...string) templ.Component {
		rows := component.For(store.New(keys), func(key string) string { return key }, func(key string) templ.Component {
			return templ.Raw("<li>" + strings.ToUpper(key) + "</li>")
		})
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			io.WriteString(w, "<"+tag)
			runtime.RenderAttributes(ctx, w, io.Discard, tag, on.Sort(ctx, group, moved))
			return templ.Join(templ.Raw(">"), rows, templ.Raw("</"+tag+">")).Render(ctx, w)
		})
	}
	return templ.Join(list("ol", "cards", "own-key", "beside"), list("ul", "cards", "near"), list("menu", "", "private")), nil
})

func TestAClientMovesOnlyRowsThatItsPageShowsInTheGroup(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		var moves []string
		a.gate = func(w http.ResponseWriter, r *http.Request) bool {
			templ.Join(Script(), threeLists(&moves)).Render(r.Context(), w)
			return true
		}
		contains(a, a.serve(request("GET", "/")).Body.String(), "own-key", false)
		c := a.open()
		var names []string
		for n := range c.dom.Document.Descendants() {
			if name, has := mirror.Attribute(n, engine.RowAttribute); has {
				names = append(names, name)
			}
		}
		own, beside, near, private := names[0], names[1], names[2], names[3]
		for _, payload := range []string{
			fmt.Sprintf(`[%q,[],[]]`, private),
			`["own-key",[],[]]`,
			fmt.Sprintf(`[%q,[%q,%q,%q],["gone",%q]]`, own, own, near, private, beside),
			fmt.Sprintf(`[%q,[%q],null]`, near, own),
			`{}`, `[1,2,3]`,
		} {
			c.events++
			c.say(fmt.Sprintf("[1,%d,%d,%d,0,%s]", c.hello.Patch, c.events, c.dom.ID(c.find("ol")), payload))
		}
		same(a, "the moves", strings.Join(moves, ", "), "own-keyfalse true, neartrue false")
		same(a, "the refusals", strings.Join(c.failures, " "), "gone: gone: failed: failed:")
	})
}
