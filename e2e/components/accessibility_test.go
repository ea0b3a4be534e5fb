package components

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// openExample builds an example, runs it on a free loopback port, and opens it with axe-core loaded.
func openExample(t *testing.T, name string) *browser.Page {
	t.Helper()
	folder := t.TempDir()
	program := filepath.Join(folder, name+".exe")
	build := exec.Command("go", "build", "-o", program, "./examples/"+name)
	build.Dir = "../.."
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	server := exec.Command(program, "-addr", "127.0.0.1:0")
	server.Dir, server.Stderr = folder, t.Output()
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		server.Process.Kill()
		server.Wait()
	})
	address, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("%s printed no address: %v", name, err)
	}
	axe, err := os.ReadFile(npm + "/axe-core/axe.min.js")
	if err != nil {
		t.Fatalf("%v: run npm ci in e2e/fixtures", err)
	}
	return browser.OpenURL(t, strings.TrimSpace(address), browser.BeforeLoad(string(axe)))
}

// audit runs axe-core's default rules, in light and in dark. Its preloading is off: that copies stylesheets
// inline, which a strict policy refuses, and serves only an experimental rule and one about media elements.
func audit(t *testing.T, page *browser.Page, state string) {
	t.Helper()
	for _, scheme := range []string{"light", "dark"} {
		page.SetColorScheme(scheme)
		page.Settle()
		var result struct{ Violations, Passes []string }
		page.Eval(`document.getAnimations().forEach((animation) => animation.finish());
			axe.run({preload: false}).then(({violations, passes}) => ({
				violations: violations.flatMap((rule) => rule.nodes.map((node) => rule.id + " at " + node.target + ": " + node.failureSummary)),
				passes: passes.map((rule) => rule.id),
			}))`, &result)
		for _, violation := range result.Violations {
			t.Errorf("%s, %s: %s", state, scheme, violation)
		}
		if !strings.Contains(strings.Join(result.Passes, " "), "color-contrast") {
			t.Errorf("%s, %s: axe-core measured no contrast; it passed only %v", state, scheme, result.Passes)
		}
	}
}

func TestAxeFindsNothingInThePlayer(t *testing.T) {
	t.Parallel()
	page := openExample(t, "player")
	audit(t, page, "at the start")
	page.Click(".skip")
	page.Click(".play")
	page.ExpectAttribute(".play", "aria-label", "Pause")
	audit(t, page, "playing")
}

func TestAxeFindsNothingInTheKanbanExample(t *testing.T) {
	t.Parallel()
	page := openExample(t, "kanban")
	page.Click(".more")
	audit(t, page, "with a menu open")
	page.Click("li:last-child .edit")
	audit(t, page, "with the dialog open")
}

func TestAxeFindsNothingInTheTodoExample(t *testing.T) {
	t.Parallel()
	page := openExample(t, "todo")
	audit(t, page, "empty")
	for _, title := range []string{"milk", "bread", "tea"} {
		page.Fill(".new-todo", title)
		page.Press(".new-todo", "Enter")
	}
	page.ExpectCount(".todo-list li", 3)
	page.Click(".toggle")
	page.DoubleClick("li:last-child label")
	page.ExpectFocus(".edit")
	audit(t, page, "with a todo done and one being edited")
}

func TestAxeFindsNothingInTheLogsExample(t *testing.T) {
	t.Parallel()
	audit(t, openExample(t, "logs"), "at the end")
}
