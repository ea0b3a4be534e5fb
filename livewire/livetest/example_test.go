package livetest_test

import (
	"fmt"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// exampleTest stands for the *testing.T that a real test has.
type exampleTest struct{ testing.TB }

func (exampleTest) Helper()        {}
func (exampleTest) Cleanup(func()) {}

func ExampleOpen() {
	var t exampleTest
	var clicks store.Value[int]
	handler := counter(&clicks) // any http.Handler; this one shows a shared count on a button

	ann := livetest.Open(t, handler, "/")
	defer ann.Close()
	bo := ann.NewUser("/")
	defer bo.Close()

	ann.Click("button")
	fmt.Println(bo.Text("button"))
	// Output: 1
}

func ExampleTimeZone() {
	page := livetest.Open(exampleTest{}, app(clock), "/", livetest.TimeZone("Asia/Tokyo")) // it shows noon UTC
	defer page.Close()
	fmt.Println(page.Text("time"))
	// Output: 21:00 Asia/Tokyo
}
