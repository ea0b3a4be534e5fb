package main

import (
	"context"
	"os"
	"path/filepath"
)

// A build is one compiled app, in a folder with the text of its templates. Each has its own text,
// because the numbering of a template's literals holds for one version of its code alone.
type build struct {
	sources *sources
	dir     string
	program string
	texts   map[string]string // by generated file, as last written
}

func compile(ctx context.Context, p *project, s *sources) (*build, error) {
	dir, err := os.MkdirTemp(p.scratch, "build-")
	if err != nil {
		return nil, err
	}
	b := &build{sources: s, dir: dir, program: filepath.Join(dir, "app"+exeSuffix), texts: map[string]string{}}
	for _, path := range s.generated {
		if err == nil {
			_, err = b.updateText(path)
		}
	}
	if err == nil {
		// templ finds a template's text by the path that was compiled in, so that has to be the real one.
		_, err = p.goCommand(ctx, "build", "-trimpath=false", "-buildvcs=false", "-o", b.program, ".")
	}
	if err != nil {
		b.remove()
		return nil, err
	}
	return b, nil
}

// updateText gives the build the text that a generated file has now, and reports whether it was new.
func (b *build) updateText(generated string) (changed bool, err error) {
	code, err := os.ReadFile(generated)
	if err != nil {
		return false, err
	}
	text, _ := splitText(code)
	if old, ok := b.texts[generated]; ok && old == text {
		return false, nil
	}
	if err := writeText(b.dir, generated, text); err != nil {
		return false, err
	}
	b.texts[generated] = text
	return true, nil
}

func (b *build) remove() { os.RemoveAll(b.dir) }
