package main

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest"
)

func TestSearchSortAndFiltersLiveInTheURL(t *testing.T) {
	everyWay(t, func(d *desk, page livetest.Page) {
		page.ExpectText("h1 output", "500")
		livetest.Scroll(page, "table", 499)
		page.ExpectCount("[href='/tickets/1']", 1)
		page.ExpectCount("[href='/tickets/400']", 0)

		page.Fill("[type=search]", "PRINTER")
		page.ExpectURL("/tickets?q=PRINTER")
		page.Select("#Status select", "Open")
		page.ExpectURL("/tickets?q=PRINTER&status=Open")
		page.Click("th.subject a")
		page.ExpectURL("/tickets?q=PRINTER&sort=subject&status=Open")
		const matching = "SELECT id FROM tickets WHERE subject LIKE 'Label printer%' AND status = 'Open' ORDER BY "
		page.ExpectTexts(numbers, d.column(matching+"subject, id")...)
		page.ExpectAttribute("[download]", "href", "/tickets.csv?q=PRINTER&sort=subject&status=Open")
		page.Back()
		page.ExpectTexts(numbers, d.column(matching+"id DESC")...)

		page.Visit("/tickets?desk=Billing&q=printer&sort=1;DROP")
		page.ExpectText(".empty", "No ticket matches.")
		page.ExpectValue("#Desk select", "Billing")
		page.Visit("/tickets?q=%2342")
		page.ExpectTexts(numbers, "42")
		d.db.MustExec("UPDATE tickets SET subject = 'Étiquette: Ошибка' WHERE id = 9")
		page.Fill("[type=search]", " éTIQUETTE: ош")
		page.ExpectTexts(numbers, "9")
	})
}

func TestAStarShowsAtOnceAndIsEachAgentsOwn(t *testing.T) {
	everyWay(t, func(_ *desk, page livetest.Page) {
		const star = "[aria-label='Star ticket 498']"
		starred := page.NewTab("/starred")
		other := signIn(page.NewUser("/"), "Night shift")
		page.Cut()
		page.Click(star)
		page.ExpectAttribute(star, "aria-pressed", "true")
		page.Resume()
		starred.ExpectTexts(numbers, "498")
		other.Reload()
		other.ExpectAttribute(star, "aria-pressed", "false")
		starred.Click(star)
		page.ExpectAttribute(star, "aria-pressed", "false")
	})
}

func TestAListThatFailsToLoadSaysSoAndCanBeTriedAgain(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	page := signIn(livetest.Open(t, d.routes(), "/"), "Day shift")
	d.db.MustExec("ALTER TABLE stars RENAME TO away")
	page.Fill("[type=search]", "7")
	page.ExpectCount("main [role=alert]", 1)
	d.db.MustExec("ALTER TABLE away RENAME TO stars")
	page.Click("text=Try again")
	page.ExpectTexts(numbers, "7")
	page.ExpectCount("main [role=alert]", 0)
}

func TestTheExportFollowsTheFilterAndItsCellsStayText(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	cells := [][2]string{
		{"=1+1", "'=1+1"}, {"+1", "'+1"}, {"-1", "'-1"}, {"@SUM(A1)", "'@SUM(A1)"}, {"＝1", "'＝1"}, {" =1", "' =1"}, {"\t=1", "'\t'=1"},
		{"007", "'007"}, {"1e5", "'1e5"}, {"true", "'true"}, {"May 5", "'May 5"}, {"Mar 5 10:00 AM", "'Mar 5 10:00 AM"}, {"Error 500", "Error 500"},
		{"a;=B1", "a;'=B1"}, {"a\n\"=B1", "a\n'\"=B1"},
		{`Étiquette "bleue", n° 5`, `Étiquette "bleue", n° 5`}, {"印刷できない", "印刷できない"}, {"True story", "True story"},
	}
	for i, cell := range cells {
		d.db.MustExec("UPDATE tickets SET subject = ?, desk = 'Odd', status = 'Open', created = 86400 WHERE id = ?", cell[0], i+1)
	}
	response := d.get("/tickets.csv?desk=Odd&sort=id")
	text, marked := strings.CutPrefix(response.Body.String(), "\uFEFF")
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if !marked || err != nil || len(records) != 1+len(cells) || response.Header().Get("Content-Disposition") != "attachment; filename=tickets.csv" {
		t.Fatalf("%v, %v: %s", err, response.Header(), response.Body)
	}
	if want := []string{"1", "'=1+1", "Open", "Odd", "", "1970-01-02 00:00:00"}; !slices.Equal(records[1], want) {
		t.Errorf("the first row is %q, want %q", records[1], want)
	}
	for i, cell := range cells {
		if got := records[i+1][1]; got != cell[1] {
			t.Errorf("%q is exported as %q, want %q", cell[0], got, cell[1])
		}
	}
}
