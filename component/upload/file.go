package upload

import (
	"cmp"
	"strings"
	"unicode"
)

// A File is one chosen file at one moment: on its way, done, or refused.
type File struct {
	// ID tells the file from the others on its page.
	ID string
	// Name is what the user's computer calls the file, without directories and
	// control characters. It is the user's input: show it, and never make a path of it.
	Name string
	// Type is the media type found in the first bytes, such as "image/png", once they have come.
	// A type that needs the whole file, such as "text/csv", takes its place when the file is done.
	Type string
	// Size is the whole length in bytes, and Received how much of that has come.
	Size, Received int64
	// Problem says why the file was refused or has failed, in words for the user.
	Problem string
	// Path is the temporary file, once it is whole. Read it, or move it away: what
	// is still there is deleted when the file is removed or its component unmounts.
	Path string
}

// Done reports whether the file has come whole, and is within the limits.
func (f File) Done() bool { return f.Path != "" }

// Percent is how much has come, from 0 to 100. It is 100 only when the file is done.
func (f File) Percent() int {
	if f.Done() {
		return 100
	}
	return min(int(100*float64(f.Received)/float64(max(f.Size, 1))), 99)
}

func (f File) underway() bool { return !f.Done() && f.Problem == "" }

const maxNameBytes = 255

// displayName drops what could make a name pass for a path, another line of a
// log, or another name.
func displayName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return -1
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:])
	name = strings.TrimSpace(strings.ToValidUTF8(name[:min(len(name), maxNameBytes)], ""))
	if strings.Trim(name, ".") == "" {
		name = ""
	}
	return strings.Clone(cmp.Or(name, "file")) // a part of a long name would keep all of it
}
