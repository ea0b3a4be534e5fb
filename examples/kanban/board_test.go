package main

import (
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
)

const todo, doing, done = "#column-0 ", "#column-1 ", "#column-2 "

func app(t *testing.T, db *store.DB, first ...card) http.Handler {
	t.Helper()
	_, handler, err := newApp(db, first...)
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
		move := func(keys ...string) {
			for _, key := range slices.Concat([]string{"Space"}, keys, []string{"Space"}) {
				page.Press("", key)
			}
		}
		page.Click(todo + "h3")
		move("ArrowDown")
		page.ExpectTexts(todo+"h3", "Build", "Plan", "Ship")
		move("ArrowDown")
		page.ExpectTexts(todo+"h3", "Build", "Ship", "Plan")
		move("ArrowRight")
		page.ExpectFocus(doing + "li")
		move("ArrowRight", "ArrowRight")
		page.ExpectFocus(done + "li")
		other.ExpectTexts("h3", "Build", "Ship", "Plan")
		other.ExpectTexts(done+"h3", "Plan")
	})
}

func TestTheMenuMovesACard(t *testing.T) {
	bothWays(t, func(page livetest.Page) {
		add(page, todo, "Plan")
		page.Press(".more", "ArrowDown")
		page.Press("", "ArrowDown")
		page.ExpectFocus("text=Move to Done")
		page.Press("", "Enter")
		page.ExpectTexts(done+"h3", "Plan")
		page.ExpectFocus(done + "li")
	})
}

func TestTheDialogCanBeTypedIntoBeforeTheServerHasHeardOfIt(t *testing.T) {
	page := browser.Open(t, app(t, new(store.DB), firstCards...), "/", browser.Viewport(320, 640))
	page.Cut()
	page.Click("li .edit")
	page.ExpectValue("dialog input", firstCards[0].Title)
	page.ExpectValue("textarea", firstCards[0].Notes)
	page.Press("dialog input", "End")
	page.Type("dialog input", " now")
	page.Type("textarea", " Soon.")
	page.Click(".save")
	page.Resume()
	page.ExpectText("h3", firstCards[0].Title+" now")
	page.ExpectText("li p", firstCards[0].Notes+" Soon.")
	page.ExpectCount("dialog[open]", 0)

	// On a phone the filter and its neighbour share a line, and a finger can hit each button.
	page.Wait(`$("[type=search]").offsetTop === $(".fullscreen").offsetTop`)
	page.Click(".more")
	page.Wait(`$$("button").filter((button) => button.checkVisibility()).every((button) => Math.min(button.offsetWidth, button.offsetHeight) >= 40)`)
	page.SetColorScheme("dark")
	page.Wait(`parseInt(getComputedStyle($("input"), "::placeholder").color.slice(4)) > 150`) // a hint is light on a dark field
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
		livetest.Drag(other, "li", doing+"ol")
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
	other.Click(".more")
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
	livetest.Drag(page, "li:last-child", "li")
	page.ExpectTexts("h3", "Fix search", "Fix login")
	add(page, todo, "Ship")
	page.ExpectURL("/")
	page.ExpectTexts("h3", "Fix search", "Fix login", "Write docs", "Ship")
}

func TestACardIsDroppedOnACardOrAColumn(t *testing.T) {
	bothWays(t, func(page livetest.Page) {
		add(page, todo, "Plan", "Build")
		livetest.Drag(page, "text=Build", "text=Plan")
		page.ExpectTexts(todo+"h3", "Build", "Plan")
		livetest.Drag(page, "text=Build", done+"ol")
		page.ExpectTexts(done+"h3", "Build")
		page.Reload()
		page.ExpectTexts("h3", "Plan", "Build")
	})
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
