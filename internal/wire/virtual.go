package wire

// The names in the markup of a virtual list. See "Virtual lists" in docs/reference/protocol.md.
const (
	GapAttribute  = "data-live-gap"  // on an element that stands for rows: how many
	ListAttribute = "data-live-list" // on the first of those: what the browser needs to know of the list
	RowComment    = "row"            // the text of the comment before each row
	ScrollEvent   = "wirelet:scroll" // carries the browser's report
)
