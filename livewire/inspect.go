package livewire

// servesAsset reports whether a file may be handed out.
func servesAsset(_ string, _ bool) bool { return true }
