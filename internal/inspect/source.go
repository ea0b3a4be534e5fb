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

var assignment = regexp.MustCompile(`^(?:var |if |\{\{ )?([\pL_][\pL\d_.]*)(?:, \w*[eE]rr\w*|, _)?\s*(?::=|=|:)\s*([\w.]+)[(\[]`)

// Assigned returns what a line of code calls the result of a function: "rows" for
// rows, err := component.Load(…), if maker is "component.Load". It returns "" if the line leaves any doubt.
func Assigned(code, maker string) string {
	match := assignment.FindStringSubmatch(code)
	function := maker[strings.LastIndex(maker, ".")+1:]
	if match == nil || match[1] == "_" || !strings.HasSuffix("."+match[2], "."+function) || strings.Count(code, match[2]) > 1 {
		return ""
	}
	return match[1]
}
