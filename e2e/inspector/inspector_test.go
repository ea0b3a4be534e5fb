package inspector

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

const in = "wirelet-inspector "

func open(t *testing.T, options ...browser.Option) (*shop, *browser.Page) {
	t.Parallel()
	s, handler := newShop(true)
	p := browser.Open(t, handler, "/", options...)
	p.Click(in + ".toggle")
	return s, p
}

// lineOf is the place of some code in app.go.
func lineOf(t *testing.T, code string) string {
	source, err := os.ReadFile("app.go")
	before, _, found := strings.Cut(string(source), code)
	if err != nil || !found {
		t.Fatalf("app.go has no %q: %v", code, err)
	}
	return fmt.Sprint("app.go:", strings.Count(before, "\n")+1)
}

// shoot saves the page, light and dark, if SCREENSHOTS names a folder.
func shoot(p *browser.Page, name string) {
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		for _, scheme := range []string{"dark", "light"} {
			p.SetColorScheme(scheme)
			p.Screenshot(filepath.Join(folder, name+"-"+scheme+".png"))
		}
	}
}

func TestTheInspectorExplainsARender(t *testing.T) {
	_, p := open(t, browser.Viewport(1100, 760))
	p.Click("#add")
	p.Click("#add")
	p.ExpectTexts(in+".row > code", "<shop-cart>", "For", "<shop-total>", "Observe")
	p.ExpectTexts(in+".row .count", "3×", "3×", "3×", "3×")
	p.ExpectText(in+".why", "Because a value that it reads changed.")
	p.ExpectText(in+".change .name", "c.items")
	p.ExpectText(in+".place", lineOf(t, "c.items.Append"))
	p.ExpectText(in+".source code", "c.items.Append(ctx, item{Name: name, Cents: 350})")
	p.ExpectText(in+".value", "total = 700")
	p.ExpectCount("button", 3)
	p.ExpectCount("text=Timeline", 0)
	shoot(p, "components")
	p.Click(in + ".row:nth-child(3)")
	p.ExpectText(in+".why", "Because its props changed.")
	p.ExpectText(in+".props", `{Cents: 700, Currency: "EUR"}`)
	p.ExpectCount(in+".frame", 1)

	t.Log("another user's write, and text that looks like markup")
	other := p.OpenUser("/")
	other.Click("#like")
	p.ExpectText("#like", "1 likes")
	p.Click(in + "[name=Timeline]")
	p.ExpectText(in+".chip", "written elsewhere")
	p.ExpectText(in+".place", lineOf(t, "s.likes.Update"))
	p.Fill("[name=note]", `<img src=x>`)
	p.ExpectText(in+"ins", `"<img src=x>"`)
	p.ExpectCount(in+"img", 0)

	t.Log("from the event to the patch")
	p.Click("#pay")
	p.ExpectText(in+".failure", "shop-cart: event failed: the card reader is unplugged")
	p.Click("#add")
	p.ExpectTexts(in+".step b", "click", "click", "input", "update", "click", "click", "page load")
	p.ExpectText(in+".step .note", "button#add “Add a loaf”")
	p.ExpectText(in+".action b", "add a loaf")
	p.ExpectTexts(in+".render",
		"<shop-cart> because a value that it reads changed: c.items",
		"<shop-cart> For because a value that it reads changed: c.items",
		"<shop-cart> row ×2 because the template around it rendered",
		"<shop-cart> row because its item is new: c.items",
		"<shop-cart> Observe because the template around it rendered",
		"<shop-total> because its props changed")
	if size := p.Text(in + ".bytes"); !strings.HasSuffix(size, " B") {
		t.Errorf("the patch's size is %q", size)
	}
	shoot(p, "timeline")
	p.Click(in + "[name=Warnings]")
	if got := p.Texts(in + ".warning"); len(got) != 2 || !strings.Contains(got[0], "is read in setup") {
		t.Errorf("the warnings are %q", got)
	}
	shoot(p, "warnings")
	p.Press(in+"[name=Warnings]", "Escape")
	p.ExpectFocus(in + ".toggle")
	p.ExpectText(in+".toggle", "2 warnings")
	shoot(p, "closed")
}

func TestSteppingChangesThePagesOwnStateAlone(t *testing.T) {
	s, p := open(t)
	other := p.OpenUser("/")
	p.Click("#add")
	p.Click("#like")
	other.ExpectText("#like", "1 likes")
	p.Click("#add")
	p.ExpectText(in+".position", "2 / 2")
	p.Click(in + ".back")
	p.ExpectTexts("li", "Loaf 1")
	p.Click(in + ".back")
	p.ExpectText("#total", "0.00 EUR")
	if likes := s.likes.Peek(); likes != 1 {
		t.Errorf("a shared value was stepped back to %d", likes)
	}
	p.Click(in + ".forth")
	p.ExpectTexts("li", "Loaf 1")
	p.Click(in + "[name=Timeline]")
	shoot(p, "stepped")

	t.Log("acting in the past gives the page a new future")
	p.Fill("[name=note]", "sliced")
	p.ExpectText(in+".position", "2 / 2")
	p.Click(in + ".back")
	p.ExpectValue("[name=note]", "")
	p.ExpectTexts("li", "Loaf 1")
}

func TestPatchedNodesFlash(t *testing.T) {
	_, p := open(t)
	p.Eval(`window.flashes = [];
		new MutationObserver((records) => flashes.push(...records.flatMap((r) => [...r.addedNodes]).map((n) => n.style.top)))
			.observe($("wirelet-inspector .marks"), {childList: true})`, nil)
	p.Click("#add")
	p.Wait(`flashes.length === 2 && flashes.some((top) => Math.abs(parseFloat(top) - $("li").getBoundingClientRect().top) < 1)`)
	p.ExpectCount(in+".flash", 0)
	p.Click(in + "[name=flash]")
	p.Click("#add")
	p.ExpectCount("li", 2)
	p.Wait(`flashes.length === 2`)
}

func TestTheNetworkCanBeSlowedAndCut(t *testing.T) {
	_, p := open(t)
	p.Fill(in+"[name=latency]", "300")
	p.ExpectText(in+"output", "300 ms")
	p.Eval(`addEventListener("click", () => { window.clicked = performance.now() }, true);
		document.addEventListener("wirelet:patch", () => { window.took = performance.now() - clicked })`, nil)
	p.Click("#add")
	p.Wait(`window.took >= 299`)

	p.Fill(in+"[name=latency]", "0")
	p.Click(in + "[name=offline]")
	p.Wait(`document.documentElement.dataset.live === "disconnected"`)
	p.Click("#add")
	p.Wait(`$("[data-live-notice]")?.textContent === "Reconnecting…" && $$("li").length === 1`)
	p.Click(in + "[name=offline]")
	p.ExpectTexts("li", "Loaf 1", "Loaf 2")
}

func TestARefreshKeepsStateUnlessTheShellHasChangedShape(t *testing.T) {
	s, p := open(t)
	const refresh = `document.dispatchEvent(new CustomEvent("wirelet:refresh"))`
	p.Click("#add")
	p.Fill("[name=note]", "sliced")
	p.Settle()
	p.Eval(`window.same = true; document.body.append(document.createElement("aside")); $("main").className = "mine"`, nil)
	for _, name := range []string{"The Mill", "The <Oven>"} {
		s.name.Store(&name)
		p.Eval(refresh, nil)
		p.ExpectText("#sign", "Your cart at "+name)
		p.ExpectText("main.mine h1", name)
		p.ExpectAttribute("h1", "title", name)
		p.ExpectTitle(name)
	}
	p.ExpectTexts("li", "Loaf 1")
	p.Wait(`window.same`)

	s.sale.Store(true)
	p.Eval(refresh, nil)
	p.ExpectText("main h2", "Sale")
	p.ExpectValue("[name=note]", "sliced")
}
