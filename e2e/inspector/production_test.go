package inspector

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// Each way in is tried in development too, which shows that the attempt is a real one.
func TestProductionHasNoInspector(t *testing.T) {
	for _, development := range []bool{true, false} {
		t.Run(fmt.Sprint("development ", development), func(t *testing.T) {
			t.Parallel()
			s, handler := newShop(development)
			p := browser.Open(t, handler, "/")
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
				p.Eval(`(async (core) => `+script+`)(window[Symbol.for("wirelet")])`, &answer)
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
			reached("the report", ask(`(await core.request("inspect", {"Wirelet-Session": core.state.page.session})).ok`))

			s.name.Store(new("The Mill"))
			send := func(message string) {
				ask(`(core.enqueue(undefined, undefined, '` + message + `'), core.flush(), true)`)
			}
			send(`["refresh",0]`)
			reached("the refresh channel", strings.Contains(p.Text("#sign"), "The Mill"))
			send(`["travel",0]`)
			reached("the travel channel", p.Count("li") == 0)
		})
	}
}
