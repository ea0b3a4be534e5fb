package main

import (
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func start(t *testing.T, db *store.DB) (*livewire.Server, http.Handler) {
	live, handler, err := newApp(db)
	if err != nil {
		t.Fatal(err)
	}
	return live, handler
}

func enter(page livetest.Page, form, text string) {
	page.Fill(form+" input", text)
	page.Submit(form)
}

func TestPeopleSeeEachOtherComeTalkAndGo(t *testing.T) {
	talk := func(ann livetest.Page) {
		bob := ann.NewUser("/")
		enter(ann, "#join", " Ann ")
		bob.ExpectTexts(".people li", "Ann")
		enter(bob, "#join", "Bob")
		ann.ExpectTexts(".people li", "Ann", "Bob")
		bob.ExpectFocus("#send input")

		bob.Type("#send input", "half a thou")
		enter(ann, "#send", "   ")
		enter(ann, "#send", "<b>Hello</b>")
		bob.ExpectTexts(".log p", "<b>Hello</b>")
		bob.ExpectValue("#send input", "half a thou")
		bob.ExpectCount(".own", 0)
		ann.ExpectCount(".own", 1)

		bob.Close()
		ann.ExpectTexts(".people li", "Ann")
	}
	t.Run("livetest", func(t *testing.T) {
		_, app := start(t, new(store.DB))
		talk(livetest.Open(t, app, "/"))
	})
	t.Run("browser", func(t *testing.T) {
		_, app := start(t, new(store.DB))
		page := browser.Open(t, app, "/", browser.Viewport(320, 640))
		talk(page)

		// On a phone, a crowd with long names leaves room for the messages.
		const crowd = 12
		for i := range crowd {
			other := livetest.Open(t, app, "/")
			enter(other, "#join", strconv.Itoa(i)+strings.Repeat("W", maxName-2))
			enter(other, "#send", "here")
		}
		page.ExpectCount(".log li", 1+crowd)
		page.ExpectCount(".people li", 1+crowd)
		page.Wait(`$$("html, .people, .log").every((box) => box.scrollWidth <= box.clientWidth)`)
		page.Wait(`$(".log").offsetHeight > innerHeight / 2`)
	})
}

func TestTheRoomKeepsItsLatestMessages(t *testing.T) {
	_, app := start(t, new(store.DB))
	page := livetest.Open(t, app, "/")
	enter(page, "#join", strings.Repeat("é", maxName))
	for i := range maxMessages + 1 {
		enter(page, "#send", strconv.Itoa(i))
	}
	page.ExpectCount(".log li", maxMessages)
	page.ExpectText(".log p", "1")
}

func TestARestartThrowsNobodyOut(t *testing.T) {
	db := new(store.DB)
	live, before := start(t, db)
	_, after := start(t, db)
	var current atomic.Pointer[http.Handler]
	current.Store(&before)
	page := livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*current.Load()).ServeHTTP(w, r) }), "/")
	enter(page, "#join", "Ann")
	page.ExpectTexts(".people li", "Ann")

	page.Cut()
	current.Store(&after)
	if err := live.Shutdown(t.Context()); err != nil {
		t.Fatal(err)
	}
	page.Resume()
	page.Settle()
	enter(page, "#send", "still here")
	page.ExpectTexts(".own p", "still here")
	page.ExpectTexts(".people li", "Ann")
}
