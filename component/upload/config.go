package upload

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// Config says which files are taken, and where they wait. The server enforces every limit.
type Config struct {
	// MaxBytes is the size of one file. The default is 10 MB.
	MaxBytes int64
	// MaxFiles is how many files are held at once. The default is one, and then
	// choosing another file replaces it.
	MaxFiles int
	// Types lists media types, such as "application/pdf" or "image/*". By default any
	// will do. A file's type is what [net/http.DetectContentType] finds in its first
	// bytes, whatever its name. Common types that it does not know, such as those of CSV,
	// JSON, XML, SVG, Markdown and office documents, can be listed too, and are checked by
	// their content once the file is whole. [New] panics at any other type, and lists them all.
	Types []string
	// Dir holds the temporary files. The default is [os.TempDir]. On the file
	// system where they are to end up, moving them costs nothing.
	Dir string
}

// complete fills in the defaults, and panics at a mistake.
func (c Config) complete() Config {
	if c.MaxBytes < 0 || c.MaxFiles < 0 {
		panic("upload.New: a limit is negative: leave it zero for the default")
	}
	c.MaxBytes, c.MaxFiles, c.Dir = cmp.Or(c.MaxBytes, 10e6), cmp.Or(c.MaxFiles, 1), cmp.Or(c.Dir, os.TempDir())
	c.Types = slices.Clone(c.Types)
	for i, t := range c.Types {
		if group, kind, _ := strings.Cut(t, "/"); group == "" || group == "*" || kind == "" || strings.ContainsAny(t, ",; ") {
			panic(fmt.Sprintf(`upload.New: %q is not a media type: write each like "image/png" or "image/*", or none to take any`, t))
		}
		c.Types[i] = strings.ToLower(t)
		if _, known := formatNamed(c.Types[i]); !known && !slices.ContainsFunc(sniffable, Config{Types: c.Types[i : i+1]}.takes) {
			choices := slices.Clone(sniffable)
			for _, f := range formats {
				choices = append(choices, f.mediaType)
			}
			panic(fmt.Sprintf("upload.New: no file is ever found to be %q, since its content decides: choose among %s",
				t, strings.Join(choices, ", ")))
		}
	}
	return c
}

// sniffable lists what http.DetectContentType can answer.
var sniffable = strings.Fields(`text/plain text/html text/xml application/pdf application/postscript
	image/png image/jpeg image/gif image/webp image/bmp image/x-icon
	audio/mpeg audio/wave audio/aiff audio/midi application/ogg video/mp4 video/webm video/avi
	font/ttf font/otf font/collection font/woff font/woff2 application/vnd.ms-fontobject
	application/zip application/x-gzip application/x-rar-compressed application/wasm application/octet-stream`)

func (c Config) takes(mediaType string) bool {
	group, _, _ := strings.Cut(mediaType, "/")
	return len(c.Types) == 0 || slices.Contains(c.Types, mediaType) || slices.Contains(c.Types, group+"/*")
}

// accept is what the browser's picker offers. Systems disagree on a format's media type, so its extension goes too.
func (c Config) accept() string {
	var offered []string
	for _, t := range c.Types {
		offered = append(offered, t)
		if f, known := formatNamed(t); known {
			offered = append(offered, strings.Fields(f.extensions)...)
		}
	}
	return strings.Join(offered, ",")
}

func (c Config) tooLarge() string {
	size, unit := float64(c.MaxBytes), 0
	units := []string{"bytes", "kB", "MB", "GB", "TB"}
	for ; size >= 1000 && unit < len(units)-1; unit++ {
		size /= 1000
	}
	// Rounded down, so that the sentence is true.
	return "The file is larger than " + strconv.FormatFloat(float64(int64(size*10))/10, 'f', -1, 64) + " " + units[unit] + "."
}

func (c Config) tooMany() string {
	if c.MaxFiles == 1 {
		return "Choose one file only."
	}
	return fmt.Sprintf("Choose at most %d files.", c.MaxFiles)
}

func (c Config) wrongType() string {
	names := make([]string, len(c.Types))
	for i, t := range c.Types {
		group, kind, _ := strings.Cut(t, "/")
		if names[i] = strings.ToUpper(kind); kind == "*" || kind == "plain" {
			names[i] = group
		} else if f, known := formatNamed(t); known {
			names[i] = f.label()
		}
	}
	return "The file is of the wrong type. Allowed: " + strings.Join(names, ", ") + "."
}
