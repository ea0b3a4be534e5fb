package inspect

import (
	"os"
	"regexp"
	"strings"
)

// Sources quotes the app's code, reading each file once.
type Sources map[string][]string

// Line returns a line of a file, or "" if the app runs away from its source.
func (s Sources) Line(file string, line int) string {
	lines, read := s[file]
	if !read {
		content, _ := os.ReadFile(file) // the name comes from the program's own stack
		lines = strings.Split(string(content), "\n")
		s[file] = lines
	}
	if line < 1 || line > len(lines) {
		return ""
	}
	return clip(strings.TrimSpace(lines[line-1]), 200)
}

var write = regexp.MustCompile(`([\pL_][\pL\d_.]*)\.[A-Z]\w*\(\w*(?:ctx|Ctx|Context\(\)|\.Context\(\)|\.Background\(\))`)

// Written returns what a line of code calls the value that it writes: "c.count" for
// c.count.Set(ctx, 1). It returns "" if the line leaves any doubt.
func Written(code string) string {
	name := ""
	for _, call := range write.FindAllStringSubmatch(code, -1) {
		if strings.HasPrefix(call[0][len(call[1]):], ".Get(") || call[1] == "store" {
			continue
		}
		if name != "" && name != call[1] {
			return ""
		}
		name = call[1]
	}
	return name
}
