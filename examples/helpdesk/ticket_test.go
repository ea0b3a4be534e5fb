package main

import (
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestACommentReachesWhoeverLooksAndIsUnreadForTheAssignee(t *testing.T) {
	everyWay(t, func(d *desk, page livetest.Page) {
		page.ExpectText(".badge", "3")
		page.Click("[href='/tickets/500']")
		page.ExpectText(".badge", "2")
		other := signIn(page.NewUser("/"), "Night shift")
		other.Visit("/tickets/500")
		page.ExpectText("#looking", "Day shift, Night shift")

		other.Submit("reply-form form")
		other.ExpectText("reply-form [data-error=text]", "Write a reply, or attach a file.")
		const name, content = `näme "1"; x.html`, "<script>alert(1)</script>"
		file := filepath.Join(d.TempDir(), name)
		os.WriteFile(file, []byte(content), 0o600)
		other.Fill("textarea", "<b>See</b> the log")
		other.Upload("[type=file]", file)
		other.Submit("reply-form form")
		page.ExpectText("article:last-child p", "<b>See</b> the log")
		page.ExpectText("article a", name)
		other.ExpectValue("textarea", "")
		address, _ := page.Attribute("article a", "href")
		response := d.get(address)
		kind, parameters, _ := mime.ParseMediaType(response.Header().Get("Content-Disposition"))
		if kind != "attachment" || parameters["filename"] != name || response.Body.String() != content || response.Header().Get("Content-Type") != "application/octet-stream" {
			d.Errorf("the file comes as %v: %s", response.Header(), response.Body)
		}
		page.ExpectText(".badge", "2") // it was read as it came

		page.Click("nav [href='/unread']")
		page.ExpectTexts(numbers, "496", "492")
		other.ExpectText("#looking", "Night shift")
		other.Fill("textarea", "Anyone?")
		other.Submit("reply-form form")
		page.ExpectText(".badge", "3")
		page.ExpectTexts(numbers, "500", "496", "492")
	})
}

func TestDatesAreInTheUsersZone(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.db.MustExec("UPDATE tickets SET created = unixepoch('2026-03-01 20:30') WHERE id = 1")
	for want, page := range map[string]livetest.Page{
		"2 Mar 2026, 05:30": livetest.Open(t, d.routes(), "/", livetest.TimeZone("Asia/Tokyo")),
		"1 Mar 2026, 15:30": browser.Open(t, d.routes(), "/", browser.TimeZone("America/Lima")),
	} {
		signIn(page, "Day shift").Visit("/tickets/1")
		page.ExpectText("dd time", want)
	}
}

func TestASuggestionStreamsUntilItIsStopped(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		page := signIn(livetest.Open(t, newDesk(t).routes(), "/"), "Day shift")
		page.Visit("/tickets/1")
		page.Fill("textarea", "Hello.")
		page.Click("text=Suggest a reply")
		page.ExpectText("suggested-reply p", "Thank you for")
		page.Click("#stop")
		page.ExpectCount("#stop[disabled]", 1)
		time.Sleep(time.Minute)
		page.Click("text=Use this")
		page.ExpectValue("textarea", "Hello.\n\nThank you for")
		page.ExpectFocus("textarea")

		page.Click("text=Suggest a reply")
		page.ExpectCount("#stop[disabled]", 1)
		if text := page.Text("suggested-reply p"); !strings.HasSuffix(text, "one working day.") {
			t.Errorf("left alone, it wrote %q", text)
		}
	})
}

func TestTheDialogValidatesAddsRowsAndSaves(t *testing.T) {
	everyWay(t, func(d *desk, page livetest.Page) {
		page.Visit("/tickets/500")
		page.Click("text=Edit")
		page.Fill("[name=subject]", " ")
		page.Fill("[role=combobox]", "ENGINE")
		page.ExpectTexts("[role=option]", "Field engineer")
		page.Press("[role=combobox]", "Escape") // it closes the list, and not the dialog
		page.Click("text=Add a step")
		page.ExpectCount("fieldset .row", 3)
		page.Click("text=Save")
		page.ExpectTexts("dialog [data-error]:not(:empty)", "Enter a subject of up to 120 characters.",
			"Choose a role from the list, or leave this empty.", "Describe the step in up to 120 characters.")
		page.ExpectFocus("[name=subject]")

		page.Fill("[name=subject]", "Printer <b>")
		page.Click("[role=combobox]")
		page.Click("[role=option]")
		page.ExpectValue("[role=combobox]", "Field engineer")
		page.Fill("fieldset .row:last-of-type [type=text]", "Order a part")
		page.Click("[aria-label='Remove this step']")
		page.ExpectCount("fieldset .row", 2)
		page.Click("text=Save")
		page.ExpectText("app-toast", "Saved ticket 500. ×")
		page.ExpectCount("dialog[open]", 0)
		page.ExpectTitle("Printer <b>")
		page.ExpectText("#assignee", "Field engineer")
		page.ExpectTexts(".steps li", "○ Tell the customer", "○ Order a part")
		page.Click("[aria-label=Dismiss]")
		page.ExpectCount("app-toast", 0)

		page.Click("text=Edit")
		page.Fill("[name=subject]", "Never mind")
		page.Click("text=Cancel")
		page.ExpectValue("[name=subject]", "Printer <b>")
	})
}

func retitle(page livetest.Page, subject string) {
	page.Click("text=Edit")
	page.Fill("[name=subject]", subject)
	page.Click("text=Save")
	page.ExpectTitle(subject)
}

func TestAnEditReplacesSomeoneElsesOnlyAfterAWarning(t *testing.T) {
	everyWay(t, func(_ *desk, page livetest.Page) {
		other := signIn(page.NewUser("/"), "Night shift")
		other.Visit("/tickets/7")
		page.Visit("/tickets/7")
		retitle(other, "First")
		page.ExpectValue("[name=subject]", "First")

		page.Click("text=Edit")
		page.Fill("[name=subject]", "Mine")
		page.Settle()
		retitle(other, "Second")
		page.ExpectTitle("Second")
		page.Click("text=Save")
		page.ExpectText("dialog [data-error='']", "Someone else has changed this ticket meanwhile. Save again to replace their changes.")
		page.ExpectValue("[name=subject]", "Mine")
		page.Click("text=Save")
		other.ExpectTitle("Mine")
	})
}

func TestAReplyAndAnOpenDialogSurviveARestart(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	var routes atomic.Value
	routes.Store(d.routes())
	page := signIn(livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		routes.Load().(http.Handler).ServeHTTP(w, r)
	}), "/"), "Day shift")
	restart := func() {
		d.live.Shutdown(t.Context())
		d.start()
		routes.Store(d.routes())
		page.Resume()
	}
	page.Visit("/tickets/1")
	page.Cut()
	page.Fill("textarea", "Sent while the server was away")
	page.Submit("reply-form form")
	restart()
	page.ExpectTexts("article p", "Sent while the server was away")

	page.Fill("textarea", "Hello. ")
	page.Click("text=Suggest a reply")
	page.Click("text=Use this")
	page.Click("text=Edit")
	page.Click("text=Add a step")
	page.Fill("fieldset [type=text]", "Half done")
	page.Settle()
	page.Cut()
	restart()
	page.Click("text=Save")
	page.ExpectTexts(".steps li", "○ Half done")
	if draft := page.Value("textarea"); !strings.HasPrefix(draft, "Hello.") {
		t.Errorf("the draft is %q", draft)
	}
}

func TestACommentThatIsSentAgainIsStoredOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for range 2 {
		if err := (ticketRef{user{d.app, "Day shift"}, 1}).addComment(t.Context(), "EVENT", "once", nil); err != nil {
			t.Fatal(err)
		}
	}
	if texts := d.column("SELECT text FROM comments WHERE ticket = 1"); len(texts) != 1 {
		t.Errorf("it is stored as %q", texts)
	}
}
