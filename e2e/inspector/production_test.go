package inspector

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// tap notes the page's session, and can send an event about the whole page by its socket.
const tap = `{
	let socket, number = 0;
	window.WebSocket = class extends WebSocket {
		send(text) {
			const message = JSON.parse(text);
			socket = this;
			window.session ??= message.session;
			if (message[0] === 1) number = message[2];
			super.send(text);
		}
	};
	window.onChannel = (name) => new Promise((acknowledged) => {
		const own = number + 1;
		socket.addEventListener("message", ({ data }) => JSON.parse(data)[1] >= own && setTimeout(acknowledged, 0, true));
		socket.send(JSON.stringify([1, 0, own, 0, 0, [name, 0]]));
	});
}`

// Each way in is tried in development too, which shows that the attempt is a real one.
func TestProductionHasNoInspector(t *testing.T) {
	for _, development := range []bool{true, false} {
		t.Run(fmt.Sprint("development ", development), func(t *testing.T) {
			t.Parallel()
			s, handler := newShop(development)
			p := browser.Open(t, handler, "/", browser.BeforeLoad(tap))
			p.AllowErrors("status of 404", "status of 410")
			p.Click("#add")
			p.ExpectCount("li", 1)
			reached := func(what string, got bool) {
				t.Helper()
				if got != development {
					t.Errorf("%s: reached is %v", what, got)
				}
			}
			ask := func(script string) (answer bool) {
				p.Eval(`(async () => `+script+`)()`, &answer)
				return answer
			}
			if development {
				p.ExpectCount("wirelet-inspector", 1)
			}
			reached("loading by itself", ask(`performance.getEntriesByType("resource").some(({name}) => /development|inspector/.test(name))`))
			for _, module := range []string{"development", "inspector"} {
				url := fmt.Sprintf(`document.scripts[0].src.replace(/\w+\.js$/, "%s.js")`, module)
				reached(module+".js", ask(`(await fetch(`+url+`)).ok`))
				reached(module+".js among the assets", ask(`(await fetch("/assets/" + `+url+`.split("=")[1])).ok`))
			}
			reached("the report", ask(`(await fetch("", {headers: {"Wirelet-Request": "inspect", "Wirelet-Session": session}})).ok`))

			s.name.Store(new("The Mill"))
			ask(`onChannel("refresh")`)
			reached("the refresh channel", strings.Contains(p.Text("#sign"), "The Mill"))
			ask(`onChannel("travel")`)
			reached("the travel channel", p.Count("li") == 0)
		})
	}
}
