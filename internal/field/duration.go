package field

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const errDuration advice = "Enter a length of time with its unit, like 90s, 45m or 1h30m."

var (
	stopwatch = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$`)
	// An amount and its unit, as in "1,5 h".
	durationPart = regexp.MustCompile(`^([\d.,' ]+)(ns|us|µs|μs|ms|sec|s|min|m|h) ?`)
)

func parseDuration(text, kind string) (time.Duration, error) {
	if numeric(kind) {
		return parseSeconds(text, kind)
	}
	sign, rest := cutSign(strings.ToLower(text))
	if rest == "0" {
		return 0, nil
	}
	var spelled strings.Builder
	if m := stopwatch.FindStringSubmatch(rest); m != nil {
		if m[3] == "" && kind != "time" {
			return 0, advise("%[1]s:%[2]s could be hours or minutes. Type %[1]sh%[2]sm or %[1]sm%[2]ss.", m[1], m[2])
		}
		spelled.WriteString(m[1] + "h" + m[2] + "m0" + m[3] + "s")
		rest = ""
	}
	for rest != "" {
		m := durationPart.FindStringSubmatch(rest)
		if m == nil {
			return 0, errDuration
		}
		d, err := scanDecimal(m[1], kind, false)
		if err != nil {
			return 0, err
		}
		unit := m[2]
		if unit == "sec" || unit == "min" {
			unit = unit[:1]
		}
		spelled.WriteString(d.whole + "." + d.fraction + unit)
		rest = rest[len(m[0]):]
	}
	if spelled.Len() == 0 {
		return 0, errDuration
	}
	d, err := time.ParseDuration(sign + spelled.String())
	if err != nil {
		return 0, errTooLong
	}
	return d, nil
}

const errTooLong advice = "That length of time is too long."

func parseSeconds(text, kind string) (time.Duration, error) {
	d, err := scanDecimal(text, kind, false)
	if err != nil {
		return 0, err
	}
	digits, ok := d.scaled(9)
	if !ok {
		return 0, advice("Enter at most nine decimals.")
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, errTooLong
	}
	return time.Duration(n), nil
}

func formatDuration(d time.Duration, kind string) string {
	if !numeric(kind) && kind != "time" {
		return d.String()
	}
	sign, size := "", uint64(d)
	if d < 0 {
		sign, size = "-", -size
	}
	seconds := size / 1e9
	fraction := strings.TrimRight(fmt.Sprintf(".%09d", size%1e9), ".0")
	switch {
	case numeric(kind):
		return fmt.Sprintf("%s%d%s", sign, seconds, fraction)
	case d%time.Minute == 0:
		return fmt.Sprintf("%s%02d:%02d", sign, seconds/3600, seconds/60%60)
	}
	return fmt.Sprintf("%s%02d:%02d:%02d%s", sign, seconds/3600, seconds/60%60, seconds%60, fraction)
}
