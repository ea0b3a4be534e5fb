package store

// History is undo and redo.
type History struct{}

func tracing() bool                            { return false }
func (tx *transaction) record()                {}
func (tx *transaction) traceFailure(error)     {}
func (tx *transaction) traceCommit(*aftermath) {}
func (r *Reaction) traceReads([]read)          {}
