package field

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	errDate   advice = "Enter a date, like 2026-12-25."
	errClock  advice = "Enter a time, like 14:30."
	errNoDate advice = "That date does not exist."
)

var (
	clockAtEnd = regexp.MustCompile(`(?i)(?:^|T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: ?([ap])\.?m\.?)?$`)
	yearFirst  = regexp.MustCompile(`^(\d{4,6})[-/. 年] ?(\d{1,2})[-/. 月] ?(\d{1,2})[.日]?$`)
	yearLast   = regexp.MustCompile(`^(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?(\d{2}|\d{4})$`)
	yearMonth  = regexp.MustCompile(`^(\d{4,6})[-/](\d{1,2})$`)
	yearWeek   = regexp.MustCompile(`^(\d{4,6})-?[Ww](\d{1,2})$`)

	namedMonths = []string{"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2-Jan-2006"}
)

func formatTime(t time.Time, kind string) string {
	if t.IsZero() {
		return ""
	}
	switch kind {
	case "date":
		return t.Format(time.DateOnly)
	case "month":
		return t.Format("2006-01")
	case "week":
		year, week := t.ISOWeek()
		return fmt.Sprintf("%04d-W%02d", year, week)
	case "time":
		return t.Format(clockLayout(t))
	case "datetime-local":
		return t.Format("2006-01-02T" + clockLayout(t))
	}
	if t.Location() == time.UTC && t.Truncate(24*time.Hour).Equal(t) {
		return t.Format(time.DateOnly)
	}
	return t.Format(time.RFC3339Nano)
}

// clockLayout is no finer than t needs. A control cannot show less than a
// millisecond, so a fraction finer than that came from a clock and is left out.
func clockLayout(t time.Time) string {
	switch {
	case t.Nanosecond() != 0 && t.Nanosecond()%1e6 == 0:
		return "15:04:05.000"
	case t.Second() != 0:
		return time.TimeOnly
	}
	return "15:04"
}

// parseTime reads plain text, and takes from old what the control does not show.
func parseTime(text, kind string, old time.Time) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if text == formatTime(old, kind) {
		return old, nil // exact, even in the hour that the clocks repeat
	}
	if t, err := time.Parse(time.RFC3339Nano, text); err == nil {
		if old.IsZero() {
			return t, nil
		}
		return t.In(old.Location()), nil
	}

	// wall is the reading of a clock on the wall, held as UTC until the end.
	var clock time.Duration
	typed := clockAtEnd.FindStringSubmatch(text)
	switch {
	case typed != nil:
		var ok bool
		if clock, ok = clockOf(typed); !ok {
			return old, errClock
		}
		text = strings.TrimSuffix(text, typed[0])
	case kind == "time":
		return old, errClock
	case kind == "date" || kind == "month" || kind == "week":
		clock = wallOf(old).Sub(dayOf(old))
	}
	day, err := parseDay(text, kind, old)
	if err != nil {
		return old, err
	}
	wall := day.Add(clock)
	t := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), wall.Nanosecond(), old.Location())
	if skipped := wall.Sub(wallOf(t)); skipped != 0 {
		if typed != nil {
			return old, advise("The clocks skip %s on that day. Enter an earlier or a later time.", wall.Format("15:04"))
		}
		t = t.Add(max(skipped, 0)) // never fall back into the day before
	}
	return t, nil
}

func dayOf(t time.Time) time.Time { return date(t.Year(), int(t.Month()), t.Day()) }

func wallOf(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

func clockOf(m []string) (time.Duration, bool) {
	hour, minute, second := atoi(m[1]), atoi(m[2]), atoi(m[3])
	if m[5] != "" {
		if hour < 1 || hour > 12 {
			return 0, false
		}
		if hour %= 12; strings.EqualFold(m[5], "p") {
			hour += 12
		}
	}
	nanos := atoi((m[4] + "000000000")[:9])
	return time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(nanos),
		hour < 24 && minute < 60 && second < 60
}

// parseDay gives the day that text names, as midnight UTC.
func parseDay(text, kind string, old time.Time) (time.Time, error) {
	if text == "" { // a time of day alone
		if old.IsZero() {
			return date(0, 1, 1), nil // as time.Parse does; in year 1, midnight would be the zero time
		}
		return dayOf(old), nil
	}
	if m := yearFirst.FindStringSubmatch(text); m != nil {
		return existing(atoi(m[1]), atoi(m[2]), atoi(m[3]))
	}
	if m := yearLast.FindStringSubmatch(text); m != nil {
		if len(m[3]) == 2 {
			return old, advice("Type the year with four digits, like 2026-12-25.")
		}
		return dayOrMonthFirst(text, atoi(m[1]), atoi(m[2]), atoi(m[3]))
	}
	// Half a date, as it is being typed, must not pass for a month.
	if m := yearMonth.FindStringSubmatch(text); m != nil && (kind == "month" || kind == "" && len(m[2]) == 2) {
		first, err := existing(atoi(m[1]), atoi(m[2]), 1)
		if err != nil || kind != "month" {
			return first, err
		}
		return first.AddDate(0, 0, min(old.Day(), first.AddDate(0, 1, -1).Day())-1), nil
	}
	if m := yearWeek.FindStringSubmatch(text); m != nil {
		fourth := date(atoi(m[1]), 1, 4) // always in week 1
		monday := fourth.AddDate(0, 0, 7*(atoi(m[2])-1)-sinceMonday(fourth))
		if _, week := monday.ISOWeek(); week != atoi(m[2]) {
			return old, advice("That week does not exist.")
		}
		if kind == "week" {
			return monday.AddDate(0, 0, sinceMonday(old)), nil
		}
		return monday, nil
	}
	text = strings.NewReplacer(",", "", ".", "").Replace(text)
	for _, layout := range namedMonths {
		if t, err := time.Parse(layout, text); err == nil {
			return t, nil
		}
	}
	switch kind {
	case "month":
		return old, advice("Enter a month, like 2026-12.")
	case "week":
		return old, advice("Enter a week, like 2026-W52.")
	}
	return old, errDate
}

func dayOrMonthFirst(text string, a, b, year int) (time.Time, error) {
	dayFirst, dayErr := existing(year, b, a)
	monthFirst, monthErr := existing(year, a, b)
	switch {
	case dayErr != nil:
		return monthFirst, monthErr
	case monthErr != nil || a == b:
		return dayFirst, nil
	}
	return time.Time{}, advise("%s could be %s or %s. Type %s or %s.", text,
		dayFirst.Format("2 January"), monthFirst.Format("2 January"),
		dayFirst.Format(time.DateOnly), monthFirst.Format(time.DateOnly))
}

func existing(year, month, day int) (time.Time, error) {
	t := date(year, month, day)
	if int(t.Month()) != month || t.Day() != day {
		return time.Time{}, errNoDate
	}
	return t, nil
}

func date(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

func sinceMonday(t time.Time) int { return (int(t.Weekday()) + 6) % 7 }

// atoi reads the few digits that a pattern matched; none are zero.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
