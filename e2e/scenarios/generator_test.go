package scenarios

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net/http"
	"path"
	"slices"
	"strings"
)

// A part is one element, or a few that belong together, whose markup follows from a few choices.
type part struct {
	name    string
	kind    int
	choices [6]int
	wrapper int
}

// A generator changes markup at random, over the elements and attributes whose behaviour a patch could get wrong.
type generator struct {
	*rand.Rand
	name  string
	keyed bool // each part has an id
	code  bool // scripts are among the parts
	parts []part
	made  int
}

func newGenerator(seed uint64, code bool) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, 14)), name: fmt.Sprint("s", seed), keyed: seed%2 == 0, code: code}
}

func (g *generator) newPart() part {
	g.made++
	p := part{name: fmt.Sprint(g.name, "p", g.made), kind: g.IntN(len(kinds)), wrapper: g.IntN(len(wrappers))}
	for !g.code && strings.Contains(kinds[p.kind](p), "<script") {
		p.kind = g.IntN(len(kinds))
	}
	for i := range p.choices {
		p.choices[i] = g.IntN(1000)
	}
	return p
}

// step makes a few changes, and returns the markup.
func (g *generator) step() string {
	for len(g.parts) < 8 {
		g.parts = slices.Insert(g.parts, g.IntN(len(g.parts)+1), g.newPart())
	}
	for range 6 {
		i, j := g.IntN(len(g.parts)), g.IntN(len(g.parts))
		switch g.IntN(10) {
		case 0:
			g.parts[i] = g.newPart()
		case 1:
			g.parts[i], g.parts[j] = g.parts[j], g.parts[i]
		case 2:
			g.parts[i].wrapper = g.IntN(len(wrappers))
		default:
			g.parts[i].choices[g.IntN(6)] = g.IntN(1000)
			g.parts[i].choices[g.IntN(3)] = g.IntN(1000)
		}
	}
	var markup string
	for _, p := range g.parts {
		id := ""
		if g.keyed {
			id = ` id="` + p.name + `"`
		}
		markup += fmt.Sprintf(wrappers[p.wrapper], id, p.markup())
	}
	return markup
}

var wrappers = []string{
	`<div%s>%s</div>`, `<div%s>%s</div>`, `<section%s><b>Heading</b>%s</section>`,
	`<form%s><input type="hidden" name="firstChild"><input type="hidden" name="getAttribute">%s</form>`,
}

func (p part) markup() string { return strings.ReplaceAll(kinds[p.kind](p), "@", p.name) }

// pick returns the option that one of the part's choices names.
func (p part) pick(choice int, options ...string) string {
	return strings.ReplaceAll(options[p.choices[choice]%len(options)], "@", p.name)
}

func inputOf(p part, types ...string) string {
	return `<input` + p.pick(1, ``, ` value="180"`, ` value="7.5"`, ` value="#ff0000"`, ` value=" a b "`, ` value="2026-01-02"`) +
		` type="` + p.pick(0, types...) + `"` + p.pick(2, ``, ` max="220"`, ` max="5"`) + p.pick(3, ``, ` min="20"`, ` min="-4"`) +
		p.pick(4, ``, ` step="7"`, ` step="any"`) + p.pick(5, ``, ` checked`, ` multiple`) + `>`
}

func media(tag string) func(part) string {
	return func(p part) string {
		return `<` + tag + ` preload="metadata"` + p.pick(1, ``, ``, ` src="/file/@-c.wav"`) + p.pick(2, ``, ` muted`) + `>` +
			p.pick(0, ``, `<source src="/file/@-a.wav">`, `<source src="/file/@-bb.wav">`,
				`<source src="/file/@-never.wav" type="audio/unknown"><source src="/file/@-ddd.wav">`) + `</` + tag + `>`
	}
}

// running is a script's text. It notes on its element that it ran, and what it found.
const running = `document.currentScript.ran = [document.currentScript.ran, `

var kinds = []func(part) string{
	func(p part) string { return inputOf(p, "range") },
	func(p part) string { return inputOf(p, "range", "number", "text") },
	func(p part) string {
		return inputOf(p, "text", "color", "checkbox", "hidden", "date", "email", "submit", "number", "radio")
	},
	func(p part) string {
		var group string
		for i := range 2 + p.choices[1]%3 {
			group += fmt.Sprintf(`<input type="radio" name="%s" value="%d"%s>`, p.name, i+p.choices[2]%2, only(i == p.choices[0]%4, " checked"))
		}
		return group
	},
	func(p part) string {
		var options string
		for i := range 1 + p.choices[1]%4 {
			options += fmt.Sprintf(`<option%s%s>%d</option>`, only(i == p.choices[0]%6, " selected"), only(i == p.choices[4]%5, " disabled"), i+p.choices[5]%2)
		}
		return `<select` + p.pick(2, ``, ``, ` multiple`, ` size="3"`) + `>` + fmt.Sprintf(p.pick(3, `%s`, `<optgroup>%s</optgroup>`), options) + `</select>`
	},
	func(p part) string { return `<textarea>` + p.pick(0, "", "one", "\n\ntwo\n", "<b>") + `</textarea>` },
	func(p part) string {
		var group string
		for i := range 3 {
			group += fmt.Sprintf(`<details id="%s-%d" name="%[1]s"%[3]s></details>`, p.name, i+p.choices[1]%3, only(i == p.choices[0]%4, " open"))
		}
		return group
	},
	func(p part) string {
		return `<dialog` + p.pick(0, ``, ` open`) + `>` + p.pick(1, "a", "b") + `</dialog>`
	},
	media("audio"),
	media("video"),
	func(p part) string {
		return `<picture>` + p.pick(0, ``, `<source srcset="/file/@-a.svg">`, `<source media="print" srcset="/file/@-never.svg">`) +
			`<img src="/file/@-` + p.pick(1, "b", "cc") + `.svg"></picture>`
	},
	func(p part) string {
		return `<iframe src="/file/@-` + p.pick(0, "a", "b", "c") + `.html"` + p.pick(1, ``, ``, ` sandbox`, ` sandbox="allow-same-origin"`) +
			p.pick(2, ``, ``, ``, ` srcdoc="one"`, ` srcdoc="two"`) + `></iframe>`
	},
	func(p part) string {
		return `<object type="text/html" data="/file/@-` + p.pick(0, "a", "b") + `.html"></object>`
	},
	func(p part) string {
		return `<button` + p.pick(0, ``, ` is="x-one"`, ` is="x-two"`) + `></button><x-own title="` + p.pick(1, "a", "b") + `"></x-own>`
	},
	func(p part) string {
		return `<span>` + p.pick(0, `light`, `<template shadowrootmode="open"><i>`+p.pick(1, "a", "b")+`</i><x-own></x-own></template>light`,
			` <template shadowrootmode="open" shadowrootdelegatesfocus>`+inputOf(p, "range")+`</template>`) + `</span>`
	},
	func(p part) string {
		return `<noscript><img src="/file/@-never.svg"><style>u{display:none}</style>` + p.pick(0, "a", "b") + `</noscript><u></u>`
	},
	func(p part) string {
		return p.pick(0, `<link rel="stylesheet" href="/file/@-a.css">`, `<link rel="stylesheet" href="/file/@-bb.css">`,
			`<style>.@{z-index:7}</style>`, `<style media="print">.@{z-index:8}</style>`) + `<u class="` + p.name + `"></u>`
	},
	func(p part) string {
		return `<script class="` + p.pick(1, "a", "b") + `"` + p.pick(2, ``, ``, ` type="text/javascript"`, ` type="application/json"`) + `>` +
			running + p.pick(0, "1", "2", "3") + `]</script>`
	},
	func(p part) string {
		library := fmt.Sprint(p.name, "v", p.choices[0])
		return `<script src="/file/` + library + `.js"></script><script>` + running + `window.` + library + `]</script>`
	},
	func(p part) string {
		return `<template><script>` + running + `1]</script><img src="/file/@-never.svg"><x-own>` + p.pick(0, "a", "b") + `</x-own></template>`
	},
}

func only(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// serveFile makes up the files that a generator's markup names. Each is as long, or as large, as its name.
func serveFile(w http.ResponseWriter, r *http.Request) {
	name, kind, _ := strings.Cut(path.Base(r.URL.Path), ".")
	w.Header().Set("Cache-Control", "no-store")
	serve := func(mediaType, content string) {
		w.Header().Set("Content-Type", mediaType)
		_, _ = w.Write([]byte(content))
	}
	switch kind {
	case "html":
		serve("text/html", "<!DOCTYPE html>"+name)
	case "js":
		serve("text/javascript", "window."+name+" = 1;"+running+"1]")
	case "css":
		class, _, _ := strings.Cut(name, "-")
		serve("text/css", fmt.Sprintf(".%s{z-index:%d}", class, len(name)))
	case "svg":
		serve("image/svg+xml", fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="1"/>`, len(name)))
	case "wav":
		samples := uint32(800 * len(name))
		header, _ := binary.Append([]byte("RIFF"), binary.LittleEndian, struct {
			Size                    uint32
			Format                  [8]byte
			FormatSize              uint32
			PCM, Channels           uint16
			Rate, BytesPerSecond    uint32
			BytesPerSample, BitSize uint16
			Data                    [4]byte
			DataSize                uint32
		}{36 + samples, [8]byte([]byte("WAVEfmt ")), 16, 1, 1, 8000, 8000, 1, 8, [4]byte([]byte("data")), samples})
		serve("audio/wav", string(header)+strings.Repeat("\x80", int(samples)))
	}
}
