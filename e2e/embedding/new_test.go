package embedding

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func TestOtherPropsAreAnotherInstanceInsideThePagesOwnElement(t *testing.T) {
	t.Parallel()
	type step struct {
		Step int `attr:"step"`
	}
	var failures atomic.Int32
	s := &site{ServeMux: http.NewServeMux(), live: livewire.New(livewire.Config{OnError: func(context.Context, livewire.Failure) { failures.Add(1) }})}
	element := component.New("x-fixed", func(ctx context.Context, p step) (templ.Component, error) {
		if p.Step == 13 {
			return nil, component.Status(http.StatusForbidden)
		}
		return setUp(ctx, store.New(props{Step: p.Step, Mounted: &s.mounted}))
	})
	s.Handle("/elements.js", s.live.Publish(livewire.Publication{Elements: []templ.Component{element(step{1})}}))
	s.Handle("/{$}", static(`<script src="/elements.js"></script>
		<x-fixed id="a" class="own" step="2"><s>child</s></x-fixed><x-fixed id="b" step="13"></x-fixed>`))
	page := browser.Open(t, s, "/", browser.Latency(100*time.Millisecond))
	page.Click("#a button")
	page.ExpectTexts("output", "2")

	// The click is made for the old instance, and arrives after the new props.
	page.Eval(`window.a = $("#a"); a.step = 5; $("#b").step = 7; setTimeout(() => a.shadowRoot.querySelector("button").click())`, nil)
	page.ExpectTexts("button", "+5", "+7")
	page.ExpectTexts("output", "0", "0")
	s.expectMounted(t, page, 2)
	page.Click("#a button")
	page.ExpectText("#a output", "5")

	page.Eval(`a.step = 13`, nil)
	page.ExpectCount("#a button", 0)
	s.expectMounted(t, page, 1)
	page.Eval(`a.step = 3`, nil)
	page.Click("#a button")
	page.ExpectText("#a output", "3")
	page.Wait(`$("#a") === a && a.className === "own" && $("#a s").assignedSlot`)

	page.Eval(`document.body.replaceChildren()`, nil)
	if s.expectMounted(t, page, 0); failures.Load() != 1 { // a first render's status is no failure
		t.Errorf("%d failures were reported, want 1", failures.Load())
	}
}
