package main

import (
	"bytes"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

const (
	password = "open sesame"
	names    = ".contacts b"
)

func testApp(t *testing.T) *app {
	db, err := openDatabase(filepath.Join(t.TempDir(), "contacts.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return newApp(db, password)
}

// everyWay runs one test body with no browser, and in one over a slow network.
func everyWay(t *testing.T, body func(*testing.T, *app, livetest.Page)) {
	t.Parallel()
	t.Run("no browser", func(t *testing.T) {
		t.Parallel()
		a := testApp(t)
		body(t, a, livetest.Open(t, a.routes(), "/"))
	})
	t.Run("browser", func(t *testing.T) {
		t.Parallel()
		a := testApp(t)
		body(t, a, browser.Open(t, a.routes(), "/", browser.Latency(200*time.Millisecond)))
	})
}

func signIn(page livetest.Page, name string) {
	page.Fill("[name=name]", name)
	page.Fill("[name=password]", password)
	page.Submit("form")
	page.ExpectText(".user", name)
}

func TestSignInSearchPageAndSignOut(t *testing.T) {
	everyWay(t, func(_ *testing.T, _ *app, page livetest.Page) {
		page.ExpectURL("/signin")
		page.Fill("[name=name]", "day shift")
		page.Fill("[name=password]", "guess")
		page.Submit("form")
		page.ExpectText("[data-error=password]", "That is not the password.")
		signIn(page, "day shift")

		page.Click("[rel=next]")
		page.ExpectText(names, "First Aid Room")
		page.ExpectURL("/?page=2")
		page.Type("[type=search]", "desk")
		page.ExpectTexts(names, "Front Desk", "Help Desk", "Security Desk", "Travel Desk")
		page.ExpectURL("/?q=desk")
		page.Fill("[type=search]", "example")
		page.ExpectAttribute("[rel=next]", "href", "?page=2&q=example")
		page.Fill("[type=search]", "%")
		page.ExpectText(".empty", "No contact matches.")

		tab := page.NewTab("/?q=room&page=99")
		tab.ExpectTexts(names, "First Aid Room", "Mail Room")
		page.Click("text=Sign out")
		page.ExpectURL("/signin")
		tab.ExpectURL("/signin")
	})
}

func TestAnEditIsValidatedAndReachesOtherUsers(t *testing.T) {
	everyWay(t, func(t *testing.T, a *app, page livetest.Page) {
		signIn(page, "day shift")
		other := page.NewUser("/")
		signIn(other, "night shift")
		busy := other.NewTab("/contacts/3")
		busy.Type("[name=notes]", "mine")
		busy.Settle()

		page.Click("text=Archive")
		page.Fill("[name=email]", "nowhere")
		page.Fill("[name=extension]", "7")
		page.Submit("form")
		page.ExpectTexts("[data-error]", "", "Enter an address like desk@example.com.", "Enter 100 or more.", "", "")
		page.ExpectFocus("[name=email]")
		page.Fill("[name=email]", "LEGAL@example.com")
		page.Fill("[name=extension]", " ４２０ ")
		page.Submit("form")
		page.ExpectTexts("[data-error]", "", "Another contact has this address.", "", "", "")

		var photo bytes.Buffer
		png.Encode(&photo, image.NewGray(image.Rect(0, 0, 8, 8)))
		path := filepath.Join(t.TempDir(), "shelves.png")
		os.WriteFile(path, photo.Bytes(), 0o600)
		page.Fill("[name=name]", "Annex <b>")
		page.Fill("[name=email]", "annex@example.com")
		page.Upload("[type=file]", path)
		page.Submit("form")
		page.ExpectURL("/")
		page.ExpectTexts(".toasts span", "Saved Annex <b>.")
		page.Click("text=Annex <b>")
		page.ExpectTitle("Annex <b> · Contacts")
		page.ExpectCount("[aria-current]", 0)
		page.Click("[aria-label=Dismiss]") // the toast has stayed, with the header
		page.ExpectCount(".toasts span", 0)

		other.ExpectText("[href='/contacts/3']", "Annex <b> annex@example.com ext. 420")
		other.ExpectAttribute("img", "src", "/photos/3?v=2")
		if stored, err := a.photo(t.Context(), "3"); !bytes.Equal(stored, photo.Bytes()) {
			t.Errorf("the stored photo is %q, %v", stored, err)
		}

		busy.ExpectText(".banner", "day shift has changed this contact. Save to replace their version, or reset to see it.")
		busy.ExpectValue("[name=notes]", "mine")
		busy.Click("text=Reset")
		busy.ExpectValue("[name=name]", "Annex <b>")
		busy.ExpectCount(".banner", 0)
	})
}

func TestAContactIsAdded(t *testing.T) {
	page := livetest.Open(t, testApp(t).routes(), "/")
	signIn(page, "day shift")
	page.Click("text=New contact")
	page.Fill("[name=name]", "A Roof Garden")
	page.Fill("[name=email]", "roof@example.com")
	page.Submit("form")
	page.ExpectText(names, "A Roof Garden")
}

func TestOnlyThoseSignedInSeeWhatExists(t *testing.T) {
	a := testApp(t)
	token, err := a.startSession(t.Context(), "day shift")
	if err != nil {
		t.Fatal(err)
	}
	for path, signedIn := range map[string]int{"/contacts/1": 200, "/contacts/999": 404, "/contacts/x": 404, "/photos/1": 404} {
		for cookie, want := range map[string]int{token: signedIn, "stale": http.StatusSeeOther} {
			request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
			request.AddCookie(&http.Cookie{Name: cookieName, Value: cookie})
			if a.routes().ServeHTTP(response, request); response.Code != want {
				t.Errorf("%s with the cookie %q: status %d, want %d", path, cookie, response.Code, want)
			}
		}
	}
}

func TestAListThatCannotBeReloadedStaysAndSaysSo(t *testing.T) {
	everyWay(t, func(t *testing.T, a *app, page livetest.Page) {
		rename := func(from, to string) {
			if _, err := a.Exec("ALTER TABLE " + from + " RENAME TO " + to); err != nil {
				t.Fatal(err)
			}
		}
		signIn(page, "day shift")
		rename("contacts", "away")
		page.Click("[rel=next]")
		page.ExpectCount(".banner", 1)
		page.ExpectText(names, "Accounts Payable")
		rename("away", "contacts")
		page.Click("text=Try again")
		if got := page.Text(names); got != "First Aid Room" || page.Count(".banner") != 0 {
			t.Errorf("once settled, the list starts with %q", got)
		}
	})
}

func TestSigningInAndEditingNeedNoScript(t *testing.T) {
	t.Parallel()
	a := testApp(t)
	page := browser.Open(t, a.routes(), "/", browser.NoScript())
	page.AllowErrors("422")
	page.AllowErrors("ViewTransition opt-in disabled") // a busy Chrome may drop the fade between two documents, and logs that
	page.Type("[name=name]", "day shift")
	page.Type("[name=password]", "guess")
	page.Click("button")
	page.ExpectText("[data-error=password]", "That is not the password.")
	page.ExpectValue("[name=name]", "day shift")
	page.ExpectValue("[name=password]", "")
	page.Type("[name=password]", password)
	page.Click("button")
	page.ExpectText(".user", "day shift")

	var photo bytes.Buffer
	png.Encode(&photo, image.NewGray(image.Rect(0, 0, 8, 8)))
	path := filepath.Join(t.TempDir(), "shelves.png")
	os.WriteFile(path, photo.Bytes(), 0o600)
	page.Click("text=Archive")
	page.ExpectURL("/contacts/3")
	page.Fill("[name=name]", "Annex <b>")
	page.Fill("[name=extension]", "seven")
	page.Upload("[type=file]", path)
	page.Click("text=Save")
	page.ExpectText("form > [role=alert]", "Choose your files again.")
	page.ExpectAttribute("[name=extension]", "aria-invalid", "true")
	page.ExpectValue("[name=extension]", "seven")
	page.Fill("[name=extension]", "420")
	page.Upload("[type=file]", path)
	page.Click("text=Save")
	page.ExpectTexts(".toasts span", "Saved Annex <b>.")
	page.Reload()
	page.ExpectCount(".toasts span", 0)
	page.ExpectAttribute("img", "src", "/photos/3?v=2")
	if stored, err := a.photo(t.Context(), "3"); !bytes.Equal(stored, photo.Bytes()) {
		t.Errorf("the stored photo is %q, %v", stored, err)
	}
}

func TestThePagesFitAPhone(t *testing.T) {
	t.Parallel()
	page := browser.Open(t, testApp(t).routes(), "/", browser.Viewport(375, 640))
	signIn(page, "day shift")
	small := page.OpenUser("/", browser.Viewport(320, 640))
	signIn(small, strings.Repeat("W", 40))
	expect := func(page *browser.Page, what, script string) {
		t.Helper()
		page.Settle()
		var holds bool
		if page.Eval(script, &holds); !holds {
			t.Errorf("want %s", what)
		}
	}
	const noSidewaysScroll = `document.documentElement.scrollWidth <= innerWidth`

	for _, page := range []*browser.Page{page, small} {
		page.ExpectText(".contacts b + small", "accounts.payable@example.com")
		expect(page, "addresses that break only at the @", `$$(".contacts b + small").flatMap((address) => [...address.childNodes]).every((part) => {
			const range = new Range();
			range.selectNodeContents(part);
			return range.getClientRects().length <= 1;
		})`)
		expect(page, "the whole hint of the search field", `$$("[type=search]").every((field) => {
			field.value = field.placeholder;
			const fits = field.scrollWidth <= field.clientWidth;
			field.value = "";
			return fits;
		})`)
	}
	expect(small, "a header that fits with a long name", noSidewaysScroll)
	small.SetColorScheme("dark")
	expect(small, "a hint as legible as other quiet text", `getComputedStyle($("input"), "::placeholder").color === getComputedStyle($(".quiet")).color`)

	var photo bytes.Buffer
	png.Encode(&photo, image.NewGray(image.Rect(0, 0, 8, 8)))
	path := filepath.Join(t.TempDir(), "shelves.png")
	os.WriteFile(path, photo.Bytes(), 0o600)
	page.Visit("/contacts/3")
	page.Settle()
	page.Type("[name=notes]", "mine")
	page.Upload("[type=file]", path)
	page.ExpectText(".file span", "shelves.png")
	page.ExpectText("form [role=status]", "Unsaved changes")
	expect(page, "a file's name on one line", `$(".file span").offsetHeight < 30`)
	expect(page, "a status clear of the link", `$$("form [role=status]").every((status) => status.scrollWidth <= status.clientWidth)`)
	expect(page, "targets for a finger", `$$("a, button").every((target) => target.offsetHeight >= 36)`)

	small.Visit("/contacts/3")
	small.Settle()
	small.Fill("[name=name]", "Annex")
	small.Submit("form")
	page.ExpectCount(".banner", 1)
	expect(page, "a banner that fits with a long name", noSidewaysScroll)
}
