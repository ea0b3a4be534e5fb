package main

import (
	"fmt"
	"slices"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest"
)

func expectQueue(page livetest.Page, ids []string) {
	for i, id := range ids {
		page.ExpectAttribute(fmt.Sprintf("ol li:nth-child(%d) a", i+1), "href", "/tickets/"+id)
	}
	page.ExpectCount("ol li", len(ids))
}

func TestTheQueueKeepsTheOrderThatItIsDraggedInto(t *testing.T) {
	everyWay(t, func(d *desk, page livetest.Page) {
		ids := d.column("SELECT id FROM tickets WHERE assignee = 'Day shift' AND status != 'Closed' ORDER BY id")
		tab := page.NewTab("/queue")
		page.Click("nav [href='/queue']")
		for _, move := range [][2]int{{4, 2}, {3, 0}, {4, 3}} {
			expectQueue(page, ids)
			from, to := move[0], move[1]
			livetest.Drag(page, fmt.Sprintf("ol li:nth-child(%d)", from+1), fmt.Sprintf("ol li:nth-child(%d)", to+1))
			moved := ids[from]
			ids = slices.Insert(slices.Delete(ids, from, from+1), to, moved)
			expectQueue(tab, ids)
		}

		page.Visit("/tickets/1")
		page.Click("text=Edit")
		page.Select("[name=status]", "Open")
		page.Fill("[role=combobox]", "Day shift")
		page.Submit("dialog form")
		expectQueue(tab, append(ids, "1"))
	})
}

func TestTheDashboardFollowsAnEdit(t *testing.T) {
	everyWay(t, func(d *desk, page livetest.Page) {
		d.db.MustExec("UPDATE tickets SET desk = 'Billing', status = CASE id WHEN 1 THEN 'Open' WHEN 2 THEN 'Open' ELSE 'Closed' END")
		watcher := signIn(page.NewUser("/"), "Team lead")
		watcher.Click("text=Dashboard")
		watcher.ExpectTexts(".totals b", "2", "0", "498")
		page.Visit("/tickets/3")
		page.Click("text=Edit")
		page.Select("[name=status]", "Waiting")
		page.Click("text=Save")
		watcher.ExpectTexts(".totals b", "2", "1", "497")
		watcher.ExpectAttribute("rect.Waiting", "width", "1")
		watcher.Click("figure a")
		watcher.ExpectTexts(numbers, "2", "1")
	})
}
