package field

import (
	"math"
	"reflect"
	"strconv"
	"strings"
)

const (
	errNumber advice = "Enter a number."
	errWhole  advice = "Enter a whole number."
)

// A decimal is a number as typed, without its separators. It stays text so
// that a 64-bit integer never passes through a float.
type decimal struct {
	sign            string // "-" or ""
	whole, fraction string
	exponent        int
}

func parseNumber(v reflect.Value, text, kind string) error {
	d, err := scanDecimal(text, kind, !v.CanFloat())
	if err != nil {
		return err
	}
	bits := v.Type().Bits()
	if v.CanFloat() {
		f, err := strconv.ParseFloat(d.sign+d.whole+"."+d.fraction+"e"+strconv.Itoa(d.exponent), bits)
		if err != nil {
			return advice("That number is too large.")
		}
		if f == 0 && strings.Trim(d.whole+d.fraction, "0") != "" {
			return advice("That number is too close to zero.")
		}
		v.SetFloat(f)
		return nil
	}
	digits, ok := d.scaled(0)
	if !ok {
		return errWhole
	}
	if v.CanInt() {
		n, err := strconv.ParseInt(digits, 10, bits)
		if err != nil {
			most := int64(math.MaxInt64) >> (64 - bits)
			return advise("Enter a number from %d to %d.", -most-1, most)
		}
		v.SetInt(n)
		return nil
	}
	n, err := strconv.ParseUint(digits, 10, bits)
	if err != nil {
		return advise("Enter a number from 0 to %d.", uint64(math.MaxUint64)>>(64-bits))
	}
	v.SetUint(n)
	return nil
}

// scaled gives d times ten to the power, if that is an integer. One that is far
// too large for 64 bits comes back shortened, and still too large.
func (d decimal) scaled(power int) (string, bool) {
	all := d.whole + d.fraction
	digits := strings.TrimRight(all, "0")
	if digits == "" {
		return "0", true
	}
	zeros := d.exponent + power - len(d.fraction) + len(all) - len(digits)
	if zeros < 0 {
		return "", false
	}
	return d.sign + digits + strings.Repeat("0", min(zeros, 20)), true
}

// scanDecimal reads plain text. integer says that the destination has no
// fraction, which makes 1.500 in free text as doubtful as 1,500.
func scanDecimal(text, kind string, integer bool) (decimal, error) {
	var d decimal
	d.sign, text = cutSign(text)
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		exponent, err := strconv.ParseInt(text[i+1:], 10, 16)
		if err != nil {
			return d, errNumber
		}
		d.exponent, text = int(exponent), text[:i]
	}

	// The last point or comma is the decimal mark, unless it is one of several.
	d.whole = text
	if i := strings.LastIndexAny(text, ".,"); i >= 0 && strings.IndexByte(text, text[i]) == i {
		d.whole, d.fraction = text[:i], text[i+1:]
		doubtful := text[i] == ',' || integer && !numeric(kind)
		if doubtful && len(d.fraction) == 3 && allDigits(d.fraction) && leadsGroups(d.whole) {
			return d, ambiguous(d, text, integer)
		}
	}
	var ok bool
	if d.whole, ok = ungroup(d.whole); !ok || !allDigits(d.fraction) || d.whole+d.fraction == "" {
		return d, errNumber
	}
	return d, nil
}

func ambiguous(d decimal, text string, integer bool) error {
	if integer {
		return advise("%s could have thousands or decimals. Type a whole number with no separator, like %s.",
			d.sign+text, d.sign+d.whole+d.fraction)
	}
	small := strings.TrimSuffix(d.whole+"."+strings.TrimRight(d.fraction, "0"), ".")
	return advise("%s could have thousands or decimals. Type %s or %s.",
		d.sign+text, d.sign+d.whole+d.fraction, d.sign+small)
}

// numeric reports whether the browser, not the person, wrote the number.
func numeric(kind string) bool { return kind == "number" || kind == "range" }

func cutSign(text string) (sign, rest string) {
	if rest, ok := strings.CutPrefix(text, "-"); ok {
		return "-", strings.TrimSpace(rest)
	}
	return "", strings.TrimSpace(strings.TrimPrefix(text, "+"))
}

// ungroup removes one kind of separator from groups of three digits, or from
// the Indian 12,34,567.
func ungroup(whole string) (string, bool) {
	i := strings.IndexAny(whole, ".,' ")
	if i < 0 {
		return whole, allDigits(whole)
	}
	groups := strings.Split(whole, whole[i:i+1])
	size := len(groups[1])
	indian := size == 2 && whole[i] == ',' && len(groups[0]) <= 2
	if !leadsGroups(groups[0]) || len(groups[len(groups)-1]) != 3 || size != 3 && !indian {
		return "", false
	}
	for _, group := range groups[1 : len(groups)-1] {
		if len(group) != size {
			return "", false
		}
	}
	whole = strings.Join(groups, "")
	return whole, allDigits(whole)
}

func leadsGroups(s string) bool { return len(s) >= 1 && len(s) <= 3 && s[0] != '0' && allDigits(s) }

func allDigits(s string) bool { return strings.Trim(s, "0123456789") == "" }
