package on_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

func open(t *testing.T, v view) livetest.Page {
	t.Helper()
	live := livewire.New(livewire.Config{OnError: func(_ context.Context, f livewire.Failure) { t.Error(f.Err) }})
	return livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), field(v)))), "/")
}

func expect[T any](t *testing.T, page livetest.Page, v *store.Value[T], want string) {
	t.Helper()
	page.Settle()
	if got := fmt.Sprint(v.Peek()); got != want {
		t.Errorf("the value is %s, want %s", got, want)
	}
}

func TestTextThatDoesNotParseLeavesValueAndText(t *testing.T) {
	count := store.New[int8](3)
	page := open(t, func(ctx context.Context) templ.Component { return tag("input", on.Bind(ctx, count)) })
	for _, text := range []string{"3x", "", "300", "1.5"} {
		page.Fill("input", text)
		page.ExpectValue("input", text)
		expect(t, page, count, "3")
	}
	page.Fill("input", " ４２ ")
	expect(t, page, count, "42")
	page.ExpectValue("input", " ４２ ")
}

func TestATimeKeepsWhatItsControlsDoNotShow(t *testing.T) {
	start := store.New(time.Date(2026, 3, 4, 9, 30, 0, 0, time.FixedZone("JST", 9*3600)))
	page := open(t, func(ctx context.Context) templ.Component {
		return templ.Join(tag(`input type="date"`, on.Bind(ctx, start)), tag(`input type="time"`, on.Bind(ctx, start)))
	})
	page.Fill("[type=date]", "2027-01-02")
	page.Fill("[type=time]", "18:05")
	expect(t, page, start, "2027-01-02 18:05:00 +0900 JST")
}

func TestASliceThatIsOneValueIsNoGroup(t *testing.T) {
	address := store.New(net.IPv4(10, 0, 0, 1))
	page := open(t, func(ctx context.Context) templ.Component {
		return templ.Join(
			tag(`input type="radio" name="r" value="10.0.0.1"`, on.Bind(ctx, address)),
			tag(`input type="radio" name="r" value="::1" id="six"`, on.Bind(ctx, address)),
			tag(`input type="checkbox" value="10.0.0.1" id="box"`, on.Bind(ctx, address)))
	})
	page.Click("#six")
	expect(t, page, address, "::1")
	page.ExpectChecked("#box", false)
}

func TestAnOptionalBoolIsACheckboxsOwnState(t *testing.T) {
	var agreed store.Value[*bool]
	page := open(t, func(ctx context.Context) templ.Component { return tag(`input type="checkbox"`, on.Bind(ctx, &agreed)) })
	for _, want := range []bool{true, false} {
		page.Click("input")
		page.ExpectChecked("input", want)
		if got := agreed.Peek(); got == nil || *got != want {
			t.Errorf("the value is %v, want %v", got, want)
		}
	}
}

func TestASubmitRunsOnlyIfEveryFieldParses(t *testing.T) {
	type order struct {
		Count int  `form:"n"`
		Gift  bool `form:"gift"`
	}
	var orders store.Value[[]order]
	add := func(ctx context.Context, o order) error {
		orders.Set(ctx, append(orders.Peek(), o))
		return nil
	}
	page := open(t, func(ctx context.Context) templ.Component {
		return templ.Join(tag("form", on.Submit(ctx, add)), templ.Raw(`<input name="n"><input name="gift" type="checkbox" checked></form>`))
	})
	for _, text := range []string{"many", "2"} {
		page.Fill("input", text)
		page.Submit("form")
		page.Settle()
	}
	expect(t, page, &orders, "[{2 true}]")
}

func TestAnEventAsksForThePropertiesThatItsTypeNames(t *testing.T) {
	type wheel struct {
		on.Modifiers
		DeltaY  float64
		Top     int `json:"target.scrollTop,omitempty"`
		Skipped int `json:"-"`
	}
	page := open(t, func(ctx context.Context) templ.Component {
		return tag("input", on.Event(ctx, "wheel", func(context.Context, *wheel) error { return nil }, on.Option{}, on.Throttle(time.Second)),
			on.Event(ctx, "a b;c", func(context.Context, struct{}) error { return nil }))
	})
	page.ExpectAttribute("input", "data-on",
		"wheel;send=detail;pick=altKey,ctrlKey,metaKey,shiftKey,deltaY,target.scrollTop;throttle=1000 a%20b%3Bc")
}

func TestAMistakeFailsTheRenderAndSaysHowToMendIt(t *testing.T) {
	key := func(shortcut string) func(context.Context) templ.Attributer {
		return func(ctx context.Context) templ.Attributer { return on.Key(ctx, shortcut, nil) }
	}
	for want, attributes := range map[string]func(context.Context) templ.Attributer{
		`"Ctrl+s" is no shortcut`:   key("Ctrl+s"),
		`"Control+" is no shortcut`: key("Control+"),
		`"" is no shortcut`:         key(""),
		"at least one key":          func(ctx context.Context) templ.Attributer { return on.Click(ctx, nil, on.Keys()) },
		"at least one event type":   func(ctx context.Context) templ.Attributer { return on.Click(ctx, nil, on.Events()) },
		"cannot hold a map":         func(ctx context.Context) templ.Attributer { return on.Bind(ctx, new(store.Value[map[int]int])) },
	} {
		err := field(func(ctx context.Context) templ.Component { return tag("input", attributes(ctx)) }).Render(t.Context(), io.Discard)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
