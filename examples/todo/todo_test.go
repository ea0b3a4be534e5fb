package main

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func testApp(t *testing.T) http.Handler {
	db, err := open(filepath.Join(t.TempDir(), "todo.db"), "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	_, handler, err := newApp(db)
	if err != nil {
		t.Fatal(err)
	}
	return handler
}

// everyWay runs one test body without a browser, and in one, near and far.
func everyWay(t *testing.T, body func(*testing.T, livetest.Page)) {
	t.Parallel()
	t.Run("livetest", func(t *testing.T) { body(t, livetest.Open(t, testApp(t), "/")) })
	for _, latency := range []time.Duration{0, 200 * time.Millisecond} {
		t.Run("browser "+latency.String(), func(t *testing.T) {
			t.Parallel()
			body(t, browser.Open(t, testApp(t), "/", browser.Latency(latency)))
		})
	}
}

const titles = ".todo-list label"

func add(page livetest.Page, todos ...string) {
	for _, title := range todos {
		page.Type(".new-todo", title)
		page.Press(".new-todo", "Enter")
	}
}

func TestEntriesFasterThanTheServerAreAllKept(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		page.ExpectCount(".footer", 0)
		add(page, "  milk ", "   ", "milk", `<b>&"`)
		page.Type(".new-todo", "half")
		page.ExpectTexts(titles, "milk", "milk", `<b>&"`)
		page.ExpectAttribute(".destroy", "aria-label", "Delete: milk")
		page.ExpectValue(".new-todo", "half")
		page.ExpectText(".todo-count", "3 items left")
	})
}

func TestTodosAreCompletedAndCleared(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		add(page, "a", "b", "c")
		page.ExpectCount(".todo-list li", 3)
		page.Click(".toggle-all + label")
		page.ExpectCount("li.completed .toggle:checked", 3)
		page.Click("li:nth-child(2) .toggle")
		page.ExpectText(".todo-count", "1 item left")
		page.ExpectChecked(".toggle-all", false)
		page.Click(".clear-completed")
		page.ExpectTexts(titles, "b")
		page.ExpectCount(".clear-completed", 0)
		page.Click(".destroy")
		page.ExpectCount(".main, .footer", 0)
	})
}

func TestTitlesAreEditedInPlace(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		add(page, "one", "two")
		edit := func() {
			page.Settle()
			page.DoubleClick(titles)
			page.ExpectFocus("li.editing .edit")
		}
		edit()
		page.Type(".edit", " more ")
		page.Press(".edit", "Enter")
		page.ExpectTexts(titles, "one more", "two")

		edit()
		page.Fill(".edit", "never")
		page.Press(".edit", "Escape")
		page.Click(".new-todo")
		page.ExpectTexts(titles, "one more", "two")

		edit()
		page.ExpectValue(".edit", "one more")
		page.Fill(".edit", "blurred")
		page.Click(".new-todo")
		page.ExpectTexts(titles, "blurred", "two")

		edit()
		page.Fill(".edit", " ")
		page.Press(".edit", "Enter")
		page.ExpectTexts(titles, "two")
	})
}

func TestFiltersAreURLs(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		add(page, "a", "b", "c")
		page.Click("text=Active")
		page.ExpectText(".filters .selected", "Active")
		page.Click(".toggle")
		page.ExpectTexts(titles, "b", "c")
		page.ExpectCount(".toggle:checked", 0)
		page.Click("text=Completed")
		page.ExpectTexts(titles, "a")
		page.ExpectURL("/?show=completed")
		page.Back()
		page.ExpectTexts(titles, "b", "c")
		page.Back()
		page.ExpectTexts(titles, "a", "b", "c")
		page.Forward()
		page.Reload()
		page.ExpectTexts(titles, "b", "c")
		page.Click("text=All")
		page.ExpectURL("/")
		page.ExpectTexts(titles, "a", "b", "c")
	})
}

func TestTabsShareAListAndBrowsersDoNot(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		tab, stranger := page.NewTab("/"), page.NewUser("/")
		add(tab, "mine")
		add(stranger, "theirs")
		page.ExpectTexts(titles, "mine")
		stranger.ExpectTexts(titles, "theirs")
		page.Click(".toggle")
		tab.ExpectChecked(".toggle", true)
	})
}

func TestUndoTakesBackOneStepAtATime(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		add(page, "a", "b")
		page.ExpectTexts(titles, "a", "b")
		page.Click(".destroy")
		page.ExpectTexts(titles, "b")
		page.Click(".undo")
		page.ExpectTexts(titles, "a", "b")
		page.Click(".undo")
		page.Click(".undo")
		page.ExpectCount(".todo-list li", 0)
		page.ExpectCount(".undo:disabled", 1)
	})
}

func TestEntriesMadeOfflineArrive(t *testing.T) {
	everyWay(t, func(_ *testing.T, page livetest.Page) {
		page.Cut()
		add(page, "a", "b")
		page.Resume()
		page.ExpectTexts(titles, "a", "b")
	})
}

func TestALockedFileIsAClearError(t *testing.T) {
	file := filepath.Join(t.TempDir(), "todo.db")
	db, err := open(file, "")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := open(file, ""); err == nil || !strings.Contains(err.Error(), "another process") {
		t.Errorf("got %v", err)
	}
}

func TestTickingAndDeletingShowBeforeTheServerHasHeard(t *testing.T) {
	t.Parallel()
	page := browser.Open(t, testApp(t), "/", browser.Viewport(320, 640))
	add(page, "milk", "tea")
	page.ExpectTexts(titles, "milk", "tea")
	page.Cut()
	page.Click(".toggle")
	page.Click("li:last-child .destroy")
	const shown = `$$(".todo-list label").map((label) => label.checkVisibility() && getComputedStyle(label).textDecorationLine).join()`
	page.Wait(shown + ` === "line-through,false"`)
	page.Resume()
	page.ExpectTexts(titles, "milk")
	page.Wait(shown + ` === "line-through"`)

	// On a phone the hint is whole, each control takes one line, and a finger can hit it.
	page.Wait(`$$(".new-todo").every((field) => {
		field.value = field.placeholder;
		const fits = field.scrollWidth <= field.clientWidth;
		field.value = "";
		return fits;
	})`)
	page.Wait(`$$(".filters a, .clear-completed, .undo").every((control) => control.offsetHeight === 40)`)
	page.Wait(`$$(".toggle").every((box) => {
		const { x, y } = box.getBoundingClientRect();
		return document.elementFromPoint(x - 5, y - 5) === box;
	})`)
}

// The benchmarks hold this file to the size that the manual gives for TodoMVC.
func TestItLoadsOnlyTheClient(t *testing.T) {
	t.Parallel()
	page := browser.Open(t, testApp(t), "/")
	add(page, "milk", "tea")
	page.Click(".toggle")
	page.Click("text=Active")
	page.ExpectTexts(titles, "tea")
	var scripts string
	page.Eval(`performance.getEntriesByType("resource").flatMap((r) => r.name.match(/\w+\.js/) ?? []).join()`, &scripts)
	if scripts != "client.js" {
		t.Errorf("it loads %s", scripts)
	}
}

func TestATodoIsAddedWithNoScript(t *testing.T) {
	t.Parallel()
	page := browser.Open(t, testApp(t), "/?show=active", browser.NoScript())
	add(page, "milk & <tea>")
	page.ExpectTexts(titles, "milk & <tea>")
	page.ExpectURL("/?show=active")
	page.Reload()
	add(page, "bread")
	page.ExpectTexts(titles, "milk & <tea>", "bread")
	page.ExpectCount("html[data-live]", 0)
}
