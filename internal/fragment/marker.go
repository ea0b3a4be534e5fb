package fragment

import (
	"crypto/rand"
	"strconv"
	"strings"
)

// The attributes that the renderer gives a meaning to.
const (
	eventsAttribute = "data-on"
	opaqueAttribute = "data-opaque"
	hostAttribute   = "data-live-host"
	shadowAttribute = "data-live-shadow"
	nonceAttribute  = "nonce"
)

// Markers hold a secret of this process, so markup that came from a user cannot
// forge one. None survives parsing.
var (
	secret       = strings.ToLower(rand.Text()[:12])
	markPrefix   = "data-" + secret
	bindPrefix   = markPrefix + "b"
	effectPrefix = markPrefix + "e"
	listPrefix   = markPrefix + "l"
)

var commonMarks = func() (names [32]string) {
	for i := range names {
		names[i] = markPrefix + strconv.Itoa(i)
	}
	return names
}()

// Hole returns the markup that stands in for child fragment number i.
func Hole(i int) string { return "<!--" + secret + strconv.Itoa(i) + "-->" }

// Mark returns the name of the attribute that gives an element mark number i.
// The attribute's value says what the client listens for, and has no spaces;
// the values of an element's marks are joined into its data-on attribute. No
// value means "click", which templ then has no need to classify and escape.
func Mark(i int) string {
	if i < len(commonMarks) {
		return commonMarks[i]
	}
	return markPrefix + strconv.Itoa(i)
}

// BindingMark is like [Mark], and also has the element show what [Source.Show]
// returns for it. It comes first among the element's marks.
func BindingMark(i int) string { return bindPrefix + strconv.Itoa(i) }

// EffectMark is like [Mark], and also gives the element the [Effect] that [Source.Show] returns for it.
func EffectMark(i int) string { return effectPrefix + strconv.Itoa(i) }

// ListMark is like [Mark], and also shows in the [Context] of the element's children.
func ListMark(i int) string { return listPrefix + strconv.Itoa(i) }

func markerNumber(name, prefix string) (int, bool) {
	digits, found := strings.CutPrefix(name, prefix)
	if !found {
		return 0, false
	}
	n, err := strconv.Atoi(digits)
	return n, err == nil && n >= 0
}
