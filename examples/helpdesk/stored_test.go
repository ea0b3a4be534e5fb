package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire/livetest"
)

func TestAStoredSampleOpensWhole(t *testing.T) {
	t.Parallel()
	d := &desk{T: t, file: dbtest.Unpack(t, "testdata/version1.db.gz")}
	d.start()
	page := signIn(livetest.Open(t, d.routes(), "/"), "Day shift")
	page.ExpectTexts(numbers, "5", "4", "3", "2", "1")
	page.ExpectAttribute("[aria-label='Star ticket 2']", "aria-pressed", "true")
	page.Click("text=Edited")
	page.ExpectTexts(".steps li", "✓ Reproduce the fault", "○ Tell the customer")
	page.ExpectText("article:last-child p", "A reply")
	dbtest.Expect(t, d.get("/files/1").Body.String(), "a log")
}

func TestAFileOfALaterVersionOrOfAnotherKindIsRefused(t *testing.T) {
	t.Parallel()
	later, other := newDesk(t), filepath.Join(t.TempDir(), "notes.txt")
	later.db.MustExec("PRAGMA user_version = 2")
	os.WriteFile(other, []byte(strings.Repeat("some notes\n", 100)), 0o600)
	for file, reason := range map[string]string{later.file: "a newer version", other: "not a database"} {
		if _, err := openDatabase(file, 5); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("opening %s gave %v", file, err)
		}
	}
}
