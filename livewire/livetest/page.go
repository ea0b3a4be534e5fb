package livetest

// A Page is one tab of one user. A test body written against it runs with or without a browser.
//
// A method that cannot do its job fails the test, so none returns an error. Call them from the
// test's goroutine.
//
// A selector is CSS, or "text=" and some text. CSS reaches into open shadow roots, as if a root's
// content were children of its host. "text=Save" selects the innermost elements whose text is "Save"
// or, if there are none, contains it. Methods that need one element take the first that matches.
//
// An element's text is what it contains, shadow content included and scripts and styles left out,
// with each run of white space reduced to one space and none at the ends.
//
// Actions wait for their element, but not for the server's answer, so in a browser a test can act
// faster than the server responds. Without one, an action first gives earlier ones up to a second
// to be answered. Readers and expectations look at a settled page: see Settle.
type Page interface {
	// Click clicks an element.
	Click(selector string)
	// DoubleClick clicks an element twice in quick succession.
	DoubleClick(selector string)
	// Hover moves the pointer onto an element.
	Hover(selector string)
	// Fill focuses a field and replaces its text in one edit, as pasting would.
	Fill(selector, text string)
	// Type types text key by key: at the caret if the field has focus, else at the end of its text.
	Type(selector, text string)
	// Press focuses an element and presses a key, named as in KeyboardEvent.key, after any of the
	// modifiers Alt, Control, Meta and Shift: "Enter", "a", "Control+s". An empty selector leaves
	// the focus where it is.
	Press(selector, key string)
	// Select chooses exactly these options of a select element, each by its value or else its label.
	Select(selector string, options ...string)
	// Submit submits the form that is or holds the element, by its default button if it has one.
	Submit(selector string)
	// Upload chooses files from the disk in a file input.
	Upload(selector string, paths ...string)

	// Visit loads a path, as if typed into the address bar.
	Visit(path string)
	// Back goes one step back in the tab's history.
	Back()
	// Forward goes one step forward in the tab's history.
	Forward()
	// Reload loads the current URL again.
	Reload()

	// Cut takes the user, with all their tabs, off the network. What was on its way is lost.
	Cut()
	// Resume puts the user back on the network.
	Resume()

	// NewTab opens a path in another tab of the same user, with the same cookies.
	NewTab(path string) Page
	// NewUser opens a path as someone else, with no cookies.
	NewUser(path string) Page
	// Close closes the tab. The end of the test closes those that are still open.
	Close()

	// Settle waits until the page has loaded and is connected, the server has answered every event,
	// and no navigation runs. It also gives the loads that those events set off three seconds to answer.
	// A page that is cut off, has ended or has no live component only has to load.
	Settle()
	// Text returns an element's text.
	Text(selector string) string
	// Texts returns the text of every element that matches.
	Texts(selector string) []string
	// Count returns how many elements match.
	Count(selector string) int
	// Value returns a field's current value.
	Value(selector string) string
	// Checked reports whether a checkbox or a radio button is ticked.
	Checked(selector string) bool
	// Attribute returns an attribute's value, and whether the element has that attribute.
	Attribute(selector, name string) (value string, ok bool)
	// HTML returns an element's markup, its own tags included.
	HTML(selector string) string
	// URL returns the page's path, query and fragment: "/todos?show=active".
	URL() string
	// Title returns the document's title.
	Title() string

	// ExpectText waits until an element's text is want. Like every expectation, it also suits changes
	// that the page did not ask for, such as another user's, and it fails with the relevant HTML.
	ExpectText(selector, want string)
	// ExpectTexts waits until the elements that match have exactly these texts, in this order.
	ExpectTexts(selector string, want ...string)
	// ExpectCount waits until exactly want elements match.
	ExpectCount(selector string, want int)
	// ExpectValue waits until a field's value is want.
	ExpectValue(selector, want string)
	// ExpectChecked waits until a checkbox or a radio button is ticked, or is not.
	ExpectChecked(selector string, want bool)
	// ExpectAttribute waits until an element has the attribute, with the value want.
	ExpectAttribute(selector, name, want string)
	// ExpectFocus waits until an element has the focus.
	ExpectFocus(selector string)
	// ExpectURL waits until the page's path, query and fragment are want.
	ExpectURL(want string)
	// ExpectTitle waits until the document's title is want.
	ExpectTitle(want string)
}
