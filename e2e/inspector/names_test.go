package inspector

import (
	"fmt"
	"log/slog"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestTheInspectorNamesThingsByTheAppsCode(t *testing.T) {
	t.Parallel()
	source, _ := os.ReadFile("names.go")
	placeOf := func(code string) string {
		before, _, _ := strings.Cut(string(source), code)
		return fmt.Sprint("names.go:", strings.Count(before, "\n")+1)
	}
	live := livewire.New(livewire.Config{Development: true, Logger: slog.New(slog.DiscardHandler)})
	answers := make(chan struct{})
	p := browser.Open(t, live.Mount(templ.Handler(deskPage(deskElement(answers)))), "/", browser.Viewport(1100, 900))
	p.Click(in + ".toggle")
	p.Fill("#search", "ink")
	p.ExpectText("help-desk > p", "INK 0 UTC")
	close(answers) // a write that overlaps a render has no known cause
	p.ExpectText("output", "3")
	p.ExpectTexts(in+".value .name", "query parameter q", "the page's URL", "d.found", "d.tags",
		"store.Computed at "+placeOf("d.shout ="), "d.files", "the user's time zone", "d.reply")
	shoot(p, "names")

	p.Click("[name=text]")
	p.Click("#reload") // the field is left, and the load gives the same answer
	p.ExpectValue("[name=text]", "Thanks")
	p.Click("#same")
	p.Click(in + "[name=Timeline]")
	p.ExpectText(in+"ins", "a new value that reads the same")

	var all string
	for step := range p.Count(in + ".step") {
		p.Click(fmt.Sprintf("%s.step:nth-child(%d)", in, step+1))
		before, after := p.Texts(in+"del"), p.Texts(in+"ins")
		for i := range before {
			if before[i] == after[i] {
				t.Errorf("step %d shows a change from %s to itself", step, before[i])
			}
		}
		text := strings.Join(append(p.Texts(in+".change"), p.Texts(in+".render")...), "\n")
		if all += text + "\n"; strings.Contains(text, "Thanks") {
			shoot(p, "names-timeline")
		}
	}
	if ours := regexp.MustCompile(`(query|form|location|async|bind)\.go|Value\[|package component|drafts`).FindString(all); ours != "" {
		t.Errorf("it shows %s:\n%s", ours, all)
	}
	for _, want := range []string{placeOf("d.reply.Set"), `{Text: "Thanks"}`, "something changed inside d.reply", "changed: d.found", "invalidations of d.found"} {
		if !strings.Contains(all, want) {
			t.Errorf("it does not show %s:\n%s", want, all)
		}
	}
}

func TestTheInspectorNamesALoadByTheAppsCode(t *testing.T) {
	t.Parallel()
	live := livewire.New(livewire.Config{Development: true, Logger: slog.New(slog.DiscardHandler)})
	p := browser.Open(t, live.Mount(templ.Handler(deskPage(queueElement(new(queue))))), "/", browser.Viewport(1100, 900))
	p.Click(in + ".toggle")
	p.Click("#write")
	p.ExpectText("#write", "1 of 7")
	p.Click("#write")
	p.ExpectTexts(in+".value", "q.open is loading = false", "invalidations of tickets = 2", "error of q.open = down",
		"q.open = 1", "all tickets = 7", "all tickets is loading = false", `durable value note = "busy"`)

	p.Click(in + "[name=Timeline]")
	var all string
	for step := range p.Count(in + ".step") {
		p.Click(fmt.Sprintf("%s.step:nth-child(%d)", in, step+1))
		all += strings.Join(append(p.Texts(in+".change"), p.Texts(in+".render")...), "\n") + "\n"
	}
	for _, want := range []string{"q.open 0 → 1", "error of q.open nil → down", "invalidations of tickets 0 → 1"} {
		if !strings.Contains(all, want) || strings.Contains(all, "Load at") {
			t.Errorf("it does not show %s, or has a name of Wirelet's:\n%s", want, all)
		}
	}
	if strings.Contains(all, "shared") {
		t.Errorf("it takes the page's own load for another's write:\n%s", all)
	}
}
