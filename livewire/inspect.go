package livewire

import "strings"

// servesAsset reports whether a file may be handed out. Production keeps back those of development mode.
func servesAsset(name string, development bool) bool {
	return development || !strings.HasSuffix(name, "-development.js") && !strings.HasSuffix(name, "-inspector.js")
}
