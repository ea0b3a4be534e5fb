package main

import (
	"bytes"
	"cmp"
	"go/scanner"
	"go/token"
	"os"
	"strings"

	"github.com/a-h/templ/generator"
	"github.com/a-h/templ/parser/v2"
)

// A word is a token of Go source: the nth with its text.
type word struct {
	text string
	nth  int
}

type placedWord struct {
	word
	line, column int
}

func wordsOf(code []byte) (words []placedWord) {
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	s.Init(file, code, nil, 0)
	seen := map[string]int{}
	for pos, kind, literal := s.Scan(); kind != token.EOF; pos, kind, literal = s.Scan() {
		// gofmt adds and drops punctuation, but no names or values.
		if kind.IsLiteral() || kind.IsKeyword() {
			text, at := cmp.Or(literal, kind.String()), file.Position(pos)
			seen[text]++
			words = append(words, placedWord{word{text, seen[text]}, at.Line, at.Column})
		}
	}
	return words
}

// placeInTemplate turns a place in generated code into the place in the template that it came from.
//
// templ keeps no source map on the disk, so this generates the file again. That map is of the code before
// gofmt, in which lines and columns differ; what carries over is which occurrence of a word is meant.
func placeInTemplate(generated string, line, column int) (templateLine, templateColumn int, ok bool) {
	if !strings.HasSuffix(generated, generatedSuffix) {
		return 0, 0, false
	}
	formatted, err := os.ReadFile(generated)
	if err != nil {
		return 0, 0, false
	}
	template, err := parser.Parse(templateOf(generated))
	if err != nil {
		return 0, 0, false
	}
	var raw bytes.Buffer
	result, err := generator.Generate(template, &raw)
	if err != nil {
		return 0, 0, false
	}
	inTemplate := map[word]parser.Position{}
	for _, w := range wordsOf(raw.Bytes()) {
		if at, ok := result.SourceMap.TargetLinesToSource[uint32(w.line-1)][uint32(w.column-1)]; ok {
			inTemplate[w.word] = at
		}
	}
	// The first of the author's words from the column on, or else the last one before it.
	for _, w := range wordsOf(formatted) {
		if at, mapped := inTemplate[w.word]; mapped && w.line == line {
			templateLine, templateColumn, ok = int(at.Line)+1, int(at.Col)+1, true
			if w.column >= column {
				break
			}
		}
	}
	if column == 0 {
		templateColumn = 0
	}
	return templateLine, templateColumn, ok
}
