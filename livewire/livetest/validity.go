package livetest

import (
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

var (
	number = regexp.MustCompile(`^-?(\d+(\.\d+)?|\.\d+)([eE][-+]?\d+)?$`)
	email  = regexp.MustCompile("^[\\w.!#$%&'*+/=?^`{|}~-]+@[a-zA-Z0-9-]+(\\.[a-zA-Z0-9-]+)*$")
)

// validate is the browser's own check before it submits a form. It focuses the first field that fails.
func (p *tab) validate(form *html.Node) bool {
	invalid := slices.DeleteFunc(controlsOf(form), func(n *html.Node) bool { return !p.isInvalid(n) })
	for _, n := range invalid {
		p.emit(n, "invalid")
	}
	if len(invalid) > 0 && p.isFocusable(invalid[0]) {
		p.focus(invalid[0])
	}
	return len(invalid) == 0
}

// isBadInput reports whether a field has text that the browser itself cannot read, such as "1e" for a number.
func (d *document) isBadInput(n *html.Node) bool {
	return isKind(n, "number") && d.text(n) != "" && !number.MatchString(d.text(n))
}

func (d *document) isInvalid(n *html.Node) bool {
	if !is(n, "input", "select", "textarea") || isButton(n) || isKind(n, "hidden") || isDisabled(n) || has(n, "readonly") {
		return false
	}
	value := d.value(n)
	switch {
	case isCheckable(n):
		return has(n, "required") && !slices.ContainsFunc(groupOf(n), d.checked)
	case value == "":
		return has(n, "required") || d.isBadInput(n)
	case isKind(n, "number"):
		return isOffScale(n, value)
	case isKind(n, "date", "time", "datetime-local", "month", "week"):
		return value < attribute(n, "min") || attribute(n, "max") != "" && value > attribute(n, "max")
	case isKind(n, "email") && !has(n, "multiple") && !email.MatchString(value):
		return true
	case isKind(n, "url"):
		if address, err := url.Parse(value); err != nil || address.Scheme == "" {
			return true
		}
	}
	if least, _ := strconv.Atoi(attribute(n, "minlength")); d.control(n).text != nil && len([]rune(value)) < least {
		return true
	}
	pattern, err := regexp.Compile("^(?:" + attribute(n, "pattern") + ")$")
	return has(n, "pattern") && err == nil && !pattern.MatchString(value)
}

func isOffScale(n *html.Node, value string) bool {
	read := func(text string, otherwise float64) float64 {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return x
		}
		return otherwise
	}
	x, least, step := read(value, 0), attribute(n, "min"), attribute(n, "step")
	steps := (x - read(least, read(attribute(n, "value"), 0))) / read(step, 1)
	return x < read(least, x) || x > read(attribute(n, "max"), x) ||
		!strings.EqualFold(step, "any") && math.Abs(steps-math.Round(steps)) > 1e-7
}
