package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A failure is why the app is not current, for the page and the terminal.
type failure struct {
	Title    string    `json:"title"`
	Problems []problem `json:"problems,omitempty"`
	Advice   string    `json:"advice,omitempty"`
	Output   string    `json:"output,omitempty"` // what a program printed
	echoed   bool      // the terminal has seen Output already
}

// A problem is one message, with its place if it has one.
type problem struct {
	Message string   `json:"message"`
	File    string   `json:"file,omitempty"`
	Line    int      `json:"line,omitempty"`
	Column  int      `json:"column,omitempty"` // in bytes from 1, or 0 if unknown
	First   int      `json:"first,omitempty"`  // the number of Source's first line
	Source  []string `json:"source,omitempty"`
}

func (f *failure) String() string {
	var b strings.Builder
	b.WriteString(f.Title + "\n")
	for _, p := range f.Problems {
		place := p.File
		for _, n := range []int{p.Line, p.Column} {
			if n > 0 {
				place += ":" + strconv.Itoa(n)
			}
		}
		fmt.Fprintf(&b, "\n%s\n", strings.TrimPrefix(place+": "+p.Message, ": "))
		for i, line := range p.Source {
			mark := " "
			if p.First+i == p.Line {
				mark = ">"
			}
			fmt.Fprintf(&b, "%s %4d | %s\n", mark, p.First+i, line)
		}
	}
	if f.Output != "" && !f.echoed {
		fmt.Fprintf(&b, "\n%s\n", f.Output)
	}
	if f.Advice != "" {
		fmt.Fprintf(&b, "\n%s\n", f.Advice)
	}
	return b.String()
}

// problemAt quotes the source around a place. A place in generated code becomes the one in its template.
func (p *project) problemAt(message, file string, line, column int) problem {
	if file = filepath.FromSlash(file); !filepath.IsAbs(file) {
		file = filepath.Join(p.dir, file)
	}
	if l, c, ok := placeInTemplate(file, line, column); ok {
		file, line, column = templateOf(file), l, c
	}
	found := problem{Message: message, File: p.short(file), Line: line, Column: column}
	const context = 3
	if source, err := os.ReadFile(file); err == nil && line > 0 {
		lines := strings.Split(strings.TrimSuffix(strings.ReplaceAll(string(source), "\r\n", "\n"), "\n"), "\n")
		// An error at the end of a file is placed after its last line.
		if line > len(lines) {
			found.Line, found.Column = len(lines), 0
		}
		found.First = max(1, found.Line-context)
		found.Source = lines[found.First-1 : min(len(lines), found.Line+context)]
	}
	return found
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // an absent one is 0
	return n
}

var (
	templParseError  = regexp.MustCompile(`(?s)parsing error: (.*): line (\d+), col (\d+)`)
	templFormatError = regexp.MustCompile(`(?s)source formatting error .*\.templ:(\d+)(?::(\d+))?: (.*)`)
	compileError     = regexp.MustCompile(`^(\S.*?\.(?:go|mod|work)):(\d+)(?::(\d+))?: (.*)`)
	panicStart       = regexp.MustCompile(`(?m)^(?:panic|fatal error): .*`)
	stackFrame       = regexp.MustCompile(`(?m)^\t(.+\.go):(\d+)(?: |\r?$)`)
	loggedPlace      = regexp.MustCompile(`([^\s:]+\.go):(\d+): (.*)`)
)

// templProblem reads the generator's complaint about a template.
func (p *project) templProblem(template, complaint string) problem {
	if m := templParseError.FindStringSubmatch(complaint); m != nil {
		return p.problemAt(m[1], template, number(m[2]), number(m[3])+1)
	}
	if m := templFormatError.FindStringSubmatch(complaint); m != nil {
		return p.problemAt(m[3], template, number(m[1]), number(m[2]))
	}
	_, reason, _ := strings.Cut(complaint, "error")
	return p.problemAt(cmp.Or(strings.TrimLeft(reason, ": "), complaint), template, 0, 0)
}

// buildFailure reads the go command's complaints.
func (p *project) buildFailure(complaints string) *failure {
	f := &failure{Title: "The app does not build"}
	var unplaced []string
	for line := range strings.SplitSeq(strings.ReplaceAll(complaints, "\r\n", "\n"), "\n") {
		switch m := compileError.FindStringSubmatch(line); {
		case m != nil:
			f.Problems = append(f.Problems, p.problemAt(m[4], m[1], number(m[2]), number(m[3])))
		case strings.HasPrefix(line, "\t") && len(f.Problems) > 0:
			f.Problems[len(f.Problems)-1].Message += "\n" + line
		case !strings.HasPrefix(line, "# "):
			unplaced = append(unplaced, line)
		}
	}
	f.Output = strings.Join(unplaced, "\n")
	if oldTemplCall.MatchString(complaints) {
		f.Advice = oldTemplAdvice
	}
	return f
}

// crashFailure reads the last words of an app that ended by itself.
func (p *project) crashFailure(stderr, exit string) *failure {
	f := &failure{Title: "The app stopped (" + exit + ")", echoed: true}
	stderr = strings.TrimSpace(stderr)
	if panics := panicStart.FindAllStringIndex(stderr, -1); panics != nil {
		at := panics[len(panics)-1]
		f.Title, f.Output = "The app crashed", stderr[at[0]:]
		message := strings.TrimSpace(stderr[at[0]:at[1]])
		f.Problems = []problem{{Message: message}}
		// The innermost frame in the app's own module is the one its author can mend.
		frames := stackFrame.FindAllStringSubmatch(f.Output, -1)
		if i := slices.IndexFunc(frames, func(m []string) bool { return within(p.root, filepath.FromSlash(m[1])) }); i >= 0 {
			f.Problems[0] = p.problemAt(message, frames[i][1], number(frames[i][2]), 0)
		}
		return f
	}
	if stderr == "" {
		f.Advice = "It printed no error. Does main return before the server has started?"
		return f
	}
	lines := strings.Split(stderr, "\n")
	last := lines[len(lines)-1]
	f.Problems = []problem{{Message: last}}
	if m := loggedPlace.FindStringSubmatch(last); m != nil {
		f.Problems[0] = p.problemAt(m[3], m[1], number(m[2]), 0)
	}
	if len(lines) > 1 {
		f.Output = strings.Join(lines[max(0, len(lines)-40):], "\n")
	}
	return f
}
