package field

import (
	"log/slog"
	"math"
	"net"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

type colour string

func utc(year, month, day, hour, minute int) time.Time {
	return time.Date(year, time.Month(month), day, hour, minute, 0, 0, time.UTC)
}

func TestInputIsTakenAsPeopleTypeIt(t *testing.T) {
	for _, c := range []struct {
		text, kind string
		want       any
	}{
		{" a\u00a0b ", "", " a\u00a0b "}, {"red", "", colour("red")},
		{"\u00a0 42\u3000", "", 42}, {"－１２", "", -12}, {"−5", "", -5}, {"+ 5", "", 5}, {"٤٢", "", 42},
		{"7.", "", 7}, {"7.", "", 7.0}, {"7.0", "", 7}, {".5", "", 0.5}, {"010", "", 10}, {"-0", "", uint(0)},
		{"1,5", "", 1.5}, {"１，５", "", 1.5}, {"0,500", "", 0.5}, {"1234,500", "", 1234.5}, {"1.500", "", 1.5},
		{"1,234,567.5", "", 1234567.5}, {"1.234,5", "", 1234.5}, {"1.234.567", "", 1234567},
		{"1 500", "", 1500}, {"1\u202f500,250", "", 1500.25}, {"1’500", "", 1500}, {"12,34,567", "", 1234567},
		{"1e3", "number", 1000}, {"1.000", "number", 1}, {"18446744073709551615", "", uint64(math.MaxUint64)},
		{"on", "", true}, {"", "", false}, {"agreed", "checkbox", true}, {"false", "checkbox", false},
		{" ", "", (*int)(nil)}, {"", "", (*string)(nil)}, {"0", "", new(0)}, {" ", "", new(" ")},
		{"1h 30 min", "", 90 * time.Minute}, {"1,5h", "", 90 * time.Minute}, {"1:30:00", "", 90 * time.Minute},
		{"01:30", "time", 90 * time.Minute}, {"1.5", "number", 1500 * time.Millisecond},
		{"25/12/2026", "", utc(2026, 12, 25, 0, 0)}, {"12/25/2026 2:30 PM", "", utc(2026, 12, 25, 14, 30)},
		{"4.4.2026", "", utc(2026, 4, 4, 0, 0)}, {"２０２６年３月４日", "", utc(2026, 3, 4, 0, 0)},
		{"dec 25, 2026", "", utc(2026, 12, 25, 0, 0)}, {"2026-12-25T14:30", "", utc(2026, 12, 25, 14, 30)},
		{"2026-W01", "week", utc(2025, 12, 29, 0, 0)}, {"2026-02", "", utc(2026, 2, 1, 0, 0)}, {"", "date", time.Time{}},
		{"warn", "", slog.LevelWarn}, {"::1", "", net.IPv6loopback},
	} {
		dst := reflect.New(reflect.TypeOf(c.want))
		if err := Parse(dst.Interface(), []string{c.text}, c.kind); err != nil || !reflect.DeepEqual(dst.Elem().Interface(), c.want) {
			t.Errorf("%q as %T = %v, %v; want %v", c.text, c.want, dst.Elem(), err, c.want)
		}
	}
}

func TestBadInputSaysWhyAndChangesNothing(t *testing.T) {
	day := utc(2020, 1, 1, 0, 0)
	for _, c := range []struct {
		text string
		old  any
		says string
	}{
		{"", 9, "a number"}, {"-", 9, "a number"}, {".", 9.0, "a number"}, {"0x10", 9, "a number"}, {"1_0", 9, "a number"},
		{"NaN", 9.0, "a number"}, {"Inf", 9.0, "a number"}, {"1 2", 9, "a number"}, {"1,2,3", 9.0, "a number"},
		{"1,500", 9.0, "Type 1500 or 1.5."}, {"1,500", 9, "like 1500"}, {"1.000", 9, "like 1000"}, {"1.5", 9, "whole"},
		{"128", int8(9), "-128 to 127"}, {"-1", uint8(9), "0 to 255"}, {"1e30000", 9, "from"},
		{"1e39", float32(9), "too large"}, {"1e-999", 9.0, "close to zero"}, {"maybe", true, "yes or no"},
		{"x", new(9), "a number"}, {"x", []int{9}, "a number"}, {"x", netip.IPv6Loopback(), "IP"},
		{"03/04/2026", day, "Type 2026-04-03 or 2026-03-04."}, {"30/02/2026", day, "does not exist"},
		{"25/12/26", day, "four digits"}, {"25:00", day, "a time"}, {"2025-W53", day, "does not exist"}, {"soon", day, "a date"},
		{"90", time.Hour, "unit"}, {"", time.Hour, "unit"}, {"1:30", time.Hour, "1h30m or 1m30s"}, {"9999999h", time.Hour, "too long"},
	} {
		dst := reflect.New(reflect.TypeOf(c.old))
		dst.Elem().Set(reflect.ValueOf(c.old))
		err := Parse(dst.Interface(), []string{c.text}, "")
		if err == nil || !strings.Contains(err.Error(), c.says) || !reflect.DeepEqual(dst.Elem().Interface(), c.old) {
			t.Errorf("%q as %T = %v, %v; want it unchanged and %q", c.text, c.old, dst.Elem(), err, c.says)
		}
	}
}

func TestATimeKeepsWhatItsControlDoesNotShow(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	old := time.Date(2026, 1, 31, 9, 15, 0, 0, berlin) // a Saturday
	for _, c := range [][3]string{
		{"date", "2026-07-01", "2026-07-01T09:15:00+02:00"},
		{"time", "18:00", "2026-01-31T18:00:00+01:00"},
		{"month", "2026-02", "2026-02-28T09:15:00+01:00"},
		{"week", "2026-W02", "2026-01-10T09:15:00+01:00"},
		{"datetime-local", "2026-07-01T01:02", "2026-07-01T01:02:00+02:00"},
		{"", "2026-07-01T00:00:00Z", "2026-07-01T02:00:00+02:00"},
	} {
		got := old
		if err := Parse(&got, []string{c[1]}, c[0]); err != nil || got.Format(time.RFC3339) != c[2] || got.Location() != berlin {
			t.Errorf("%s %q = %v, %v; want %s", c[0], c[1], got, err, c[2])
		}
	}
	if err := Parse(&old, []string{"2026-03-29T02:30"}, "datetime-local"); err == nil {
		t.Errorf("a time that the clocks skip became %v", old)
	}
}

func TestParseGivesBackWhatFormatShows(t *testing.T) {
	for kind, values := range map[string][]any{
		"": {
			"", true, math.MinInt64, float32(0.1), 1.125, 1e300, 5e-324, time.March, slog.LevelError, []int{1, 2}, []string(nil),
			[]*int{nil, new(1)}, (*int)(nil), new(false), time.Duration(math.MinInt64), 1500 * time.Microsecond,
			utc(2026, 3, 4, 0, 0), utc(2026, 3, 4, 5, 6).Add(7), netip.IPv6Loopback(),
		},
		"number":         {time.Duration(0), 10 * time.Second, -time.Nanosecond},
		"time":           {utc(0, 1, 1, 0, 0), utc(0, 1, 1, 1, 2).Add(3004 * time.Millisecond), 61 * time.Second},
		"datetime-local": {utc(2026, 3, 4, 5, 6), time.Time{}},
	} {
		for _, v := range values {
			dst := reflect.New(reflect.TypeOf(v))
			if err := Parse(dst.Interface(), Format(v, kind), kind); err != nil || !reflect.DeepEqual(dst.Elem().Interface(), v) {
				t.Errorf("%T %v shown as %q came back as %v, %v", v, v, Format(v, kind), dst.Elem(), err)
			}
		}
	}
}

func TestUnsupportedTypesAreNamed(t *testing.T) {
	type loop []loop
	for _, v := range []any{struct{}{}, map[string]int{}, [][]int{}, 1i, loop{}, nil} {
		if err := Supported(reflect.TypeOf(v)); err == nil || !strings.Contains(err.Error(), "UnmarshalText") {
			t.Errorf("%T: %v", v, err)
		}
	}
	if Parse(1, nil, "") == nil || Parse((*int)(nil), nil, "") == nil {
		t.Error("Parse took a destination that it cannot set")
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"1.234,5", "－１e3", "25/12/2026 2:30pm", "2026-W53", "1h 30m", "01:30", "2026-12"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, kind := range []string{"", "number", "date", "time", "datetime-local", "month", "week"} {
			for _, zero := range []any{0, uint8(0), 0.0, float32(0), false, time.Duration(0), time.Time{}} {
				first, second := reflect.New(reflect.TypeOf(zero)), reflect.New(reflect.TypeOf(zero))
				if Parse(first.Interface(), []string{text}, kind) != nil {
					if !first.Elem().IsZero() {
						t.Fatalf("%q failed, yet set %v", text, first.Elem())
					}
					continue
				}
				if at, ok := first.Elem().Interface().(time.Time); ok && (at.Year() < 2 || at.Year() > 9999) {
					continue // around the zero time, or beyond RFC 3339
				}
				shown := Format(first.Elem().Interface(), kind)
				if err := Parse(second.Interface(), shown, kind); err != nil || !reflect.DeepEqual(Format(second.Elem().Interface(), kind), shown) {
					t.Fatalf("%q in %q is shown as %q, which gives %v, %v", text, kind, shown, second.Elem(), err)
				}
			}
		}
	})
}
