package main

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
)

const todo, doing, done = "#column-0 ", "#column-1 ", "#column-2 "

func app(t *testing.T, db *store.DB) http.Handler {
	t.Helper()
	_, handler, err := newApp(db)
	if err != nil {
		t.Fatal(err)
	}
	return handler
}

func add(page livetest.Page, column string, titles ...string) {
	for _, title := range titles {
		page.Fill(column+"input", title)
		page.Submit(column + "form")
		page.ExpectText(column+"li:last-child h3", title)
	}
}

func openEditor(page livetest.Page, card string) {
	page.Click(card + " .edit")
	page.ExpectCount("dialog[open]", 1)
}

func bothWays(t *testing.T, body func(livetest.Page)) {
	t.Helper()
	t.Run("livetest", func(t *testing.T) { body(livetest.Open(t, app(t, new(store.DB)), "/")) })
	t.Run("browser", func(t *testing.T) { body(browser.Open(t, app(t, new(store.DB)), "/")) })
}

func TestTheFocusFollowsACardMovedByKeyboard(t *testing.T) {
	bothWays(t, func(page livetest.Page) {
		other := page.NewUser("/")
		add(page, todo, "Plan", "Build", "Ship")
		page.Press(todo+".down", "Enter")
		page.ExpectTexts(todo+"h3", "Build", "Plan", "Ship")
		page.Press("", "Enter")
		page.ExpectTexts(todo+"h3", "Build", "Ship", "Plan")
		page.Press(todo+".right", "Enter")
		page.ExpectFocus(doing + ".right")
		page.Press("", "Enter")
		page.ExpectFocus(done + ".right")
		page.Press("", "Enter")
		page.ExpectTexts(done+"h3", "Build")
		other.ExpectTexts("h3", "Ship", "Plan", "Build")
	})
}

func TestAnEditIsValidatedAndOutlastsAMove(t *testing.T) {
	bothWays(t, func(page livetest.Page) {
		other := page.NewUser("/")
		add(page, todo, "Plan")
		openEditor(page, "li")
		page.ExpectValue("dialog input", "Plan")
		page.Fill("dialog input", " ")
		page.Fill("textarea", strings.Repeat("é", 501))
		page.Click(".save")
		page.ExpectTexts("dialog [data-error]", "Enter a title.", "Use at most 500 characters.", "")
		page.Fill("dialog input", "<b>Plan</b>")
		page.Fill("textarea", "<script>alert(1)</script>")
		other.Click(".right")
		page.ExpectCount(doing+"li", 1)
		page.Click(".save")
		page.ExpectCount("dialog[open]", 0)
		other.ExpectTexts(doing+"h3, "+doing+"p", "<b>Plan</b>", "<script>alert(1)</script>")
	})
}

func TestANewCardNeedsATitleOnlyWhenSubmitted(t *testing.T) {
	page := livetest.Open(t, app(t, new(store.DB)), "/")
	page.Click(todo + "input")
	page.Click(doing + "input")
	page.ExpectText(todo+"[data-error]", "")
	page.Submit(todo + "form")
	page.ExpectText(todo+"[data-error]", "Enter a title.")
	page.ExpectCount("li", 0)
}

func TestACancelledEditIsForgotten(t *testing.T) {
	bothWays(t, func(page livetest.Page) {
		add(page, todo, "Plan", "Build")
		openEditor(page, "li")
		page.Fill("dialog input", "")
		page.Fill("textarea", "Never mind")
		page.Press("", "Escape")
		openEditor(page, "li:last-child")
		page.ExpectValue("dialog input", "Build")
		page.ExpectValue("textarea", "")
		page.ExpectCount("[aria-invalid=true]", 0)
	})
}

func TestSavingADeletedCardSaysSo(t *testing.T) {
	page := livetest.Open(t, app(t, new(store.DB)), "/")
	other := page.NewUser("/")
	add(page, todo, "Plan")
	openEditor(page, "li")
	openEditor(other, "li")
	other.Click(".delete")
	other.ExpectFocus(todo + "input")
	page.ExpectCount("li", 0)
	page.Click(".save")
	page.ExpectTexts("dialog [data-error]", "", "", "Someone has deleted this card.")
}

func TestTheFilterLivesInTheURL(t *testing.T) {
	page := livetest.Open(t, app(t, new(store.DB)), "/")
	add(page, todo, "Fix login", "Write docs", "Fix search")
	page.Fill("[type=search]", "fix")
	page.ExpectURL("/?q=fix")
	page.Reload()
	page.Click("li:last-child .up")
	page.ExpectTexts("h3", "Fix search", "Fix login")
	add(page, todo, "Ship")
	page.ExpectURL("/")
	page.ExpectTexts("h3", "Fix search", "Fix login", "Write docs", "Ship")
}

func TestACardIsDroppedOnACardOrAColumn(t *testing.T) {
	page := browser.Open(t, app(t, new(store.DB)), "/")
	drag := func(from, to string) {
		page.Eval(`for (const [selector, type] of [["`+from+`", "dragstart"], ["`+to+`", "dragover"], ["`+to+`", "drop"], ["`+from+`", "dragend"]]) {
			const refused = $(selector).dispatchEvent(new DragEvent(type, {bubbles: true, cancelable: true}));
			if (refused && type === "dragover") throw Error("a browser would not drop here");
		}`, nil)
	}
	add(page, todo, "Plan", "Build")
	drag("li:last-child", "li")
	page.ExpectTexts(todo+"h3", "Build", "Plan")
	drag("li", done)
	page.ExpectTexts(done+"h3", "Build")
}

func TestCardsOutliveARestart(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kanban.db")
	run := func(body func(livetest.Page)) {
		db, err := boltstore.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		page := livetest.Open(t, app(t, db), "/")
		body(page)
		page.Close()
		if err := db.Close(); err != nil {
			t.Fatal(err)
		}
	}
	run(func(page livetest.Page) { add(page, doing, "Plan", "Build") })
	run(func(page livetest.Page) { page.ExpectTexts(doing+"h3", "Plan", "Build") })
}
