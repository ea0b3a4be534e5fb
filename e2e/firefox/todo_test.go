//go:build firefox

package firefox

import (
	"os/exec"
	"path/filepath"
	"testing"
)

func buildTodo(t *testing.T) string {
	program := filepath.Join(t.TempDir(), "todo")
	build := exec.Command("go", "build", "-o", program, "./examples/todo")
	build.Dir = "../.."
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

func todos(program string) func(*page) {
	return func(p *page) {
		const titles = `$$(".todo-list label").map((label) => label.textContent)`
		server := exec.Command(program, "-addr", "127.0.0.1:0", "-data", filepath.Join(p.t.TempDir(), "todo.db"))
		p.open(startPrinting(p.t, server, "http://"), false)
		p.typeIn(".new-todo", " milk "+enter+"<b>&"+enter+"tea"+enter+"half")
		p.expect(titles, "milk,<b>&,tea")
		p.expect(`$(".new-todo").value`, "half")

		edit := func(keys string) {
			p.clicks(".todo-list label", 2)
			p.expect(`document.activeElement.className`, "edit")
			p.press(keys)
		}
		edit(" shake" + enter)
		p.expect(titles, "milk shake,<b>&,tea")
		edit(" never" + escape)
		p.expect(`$$(".edit").length + ":" + `+titles, "0:milk shake,<b>&,tea")
		edit("s")
		p.click(".new-todo")
		p.expect(titles, "milk shakes,<b>&,tea")

		p.click("[href='?show=active']")
		p.expect(`$(".filters .selected").textContent`, "Active")
		p.click(".toggle")
		p.expect(titles, "<b>&,tea")
		p.expect(`$$(".toggle:checked").length`, "0")
		p.eval("history.back()")
		p.expect(titles, "milk shakes,<b>&,tea")
		p.click(".clear-completed")
		p.expect(titles, "<b>&,tea")
		p.click(".undo")
		p.expect(titles, "milk shakes,<b>&,tea")

		p.proxy.Cut()
		p.typeIn(".new-todo", " done"+enter)
		p.expect(titles, "milk shakes,<b>&,tea,half done")
		p.navigate("http://" + p.proxy.Addr())
		p.expect(titles, "milk shakes,<b>&,tea,half done")
	}
}
