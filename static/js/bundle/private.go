package main

import "strings"

// The minifier cannot know which property names are ours alone, so these lists
// say. A name here must never be the browser's, the server's or stored, and never
// be reached by a computed string. Every file shortens it the same way.
const (
	// onNodes are kept on DOM nodes, beside whatever an app keeps there.
	onNodes = `liveId liveEdit liveTyped liveHome liveHeld liveStale liveSent livePending liveSubmit liveNumber liveValues`

	onOurObjects = `page merging socket element embedded applied address confirmed flush leaving hooks binding shown
		showBusy outbox patching events enqueue tell unwatch touch onHost finish childrenOf templates marked hold hear
		delayed controls busy withoutHash settle recover overrule listeners listenIn listen isPlainClick bindingsOf
		assetUrl arm acknowledge wrapSocket payload slots broken calls changed unknown afresh resend replayable isEdit
		restart restore readOptions mark shadowOf`
)

// shortNames maps each private property to its short name.
func shortNames() (pattern string, short map[string]any) {
	const letters = "etnsoiarcludhfpmgbvyjwkxzqETNSOIARCLUDHFPMGBVYJWKXZQ"
	short = map[string]any{}
	for prefix, names := range map[string]string{"$": onNodes, "": onOurObjects} {
		for i, name := range strings.Fields(names) {
			short[name] = prefix + strings.Repeat("_", i/len(letters)) + string(letters[i%len(letters)])
		}
	}
	return "^(" + strings.Join(strings.Fields(onNodes+" "+onOurObjects), "|") + ")$", short
}
