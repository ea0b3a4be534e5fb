package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type digest = [sha256.Size]byte

// sources records what a build was made from, to tell which later edits matter to it.
// It does not change once made.
type sources struct {
	files     map[string]digest // editable inputs; of generated files, all but the text
	packages  map[string]bool   // folders of editable packages
	embeds    []string          // their go:embed patterns, as absolute paths
	generated []string          // every templ output in the program, editable or not
}

// listed is the part of "go list -json" that matters here.
type listed struct {
	Dir, Name                                    string
	DepOnly                                      bool
	GoFiles, CgoFiles, EmbedFiles, EmbedPatterns []string
	Module                                       *struct {
		Main    bool
		GoMod   string
		Replace *struct{ Version string }
	}
}

// editable reports whether a package is in the app's module, its workspace, or a folder that replaces a module.
func (l listed) editable() bool {
	return l.Module != nil && (l.Module.Main || l.Module.Replace != nil && l.Module.Replace.Version == "")
}

func listSources(ctx context.Context, p *project) (*sources, error) {
	out, err := p.goCommand(ctx, "list", "-e", "-deps", "-json=Dir,Name,DepOnly,GoFiles,CgoFiles,EmbedFiles,EmbedPatterns,Module", ".")
	if err != nil {
		return nil, err
	}
	s := &sources{files: map[string]digest{}, packages: map[string]bool{}}
	for decoder := json.NewDecoder(strings.NewReader(out)); decoder.More(); {
		var pkg listed
		if err := decoder.Decode(&pkg); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		if !pkg.DepOnly && pkg.Name != "" && pkg.Name != "main" {
			return nil, fmt.Errorf("%s is package %s, not a program: name the app's main package", p.dir, pkg.Name)
		}
		s.add(pkg)
	}
	return s, nil
}

func (s *sources) add(pkg listed) {
	for _, name := range pkg.GoFiles {
		if strings.HasSuffix(name, generatedSuffix) {
			s.generated = append(s.generated, filepath.Join(pkg.Dir, name))
		}
	}
	if !pkg.editable() {
		return
	}
	s.packages[pkg.Dir] = true
	for _, name := range slices.Concat(pkg.GoFiles, pkg.CgoFiles, pkg.EmbedFiles) {
		path := filepath.Join(pkg.Dir, name)
		s.files[path] = fingerprint(path)
	}
	for _, path := range []string{pkg.Module.GoMod, strings.TrimSuffix(pkg.Module.GoMod, ".mod") + ".sum"} {
		if _, known := s.files[path]; !known {
			s.files[path] = fingerprint(path)
		}
	}
	for _, pattern := range pkg.EmbedPatterns {
		s.embeds = append(s.embeds, filepath.Join(pkg.Dir, strings.TrimPrefix(pattern, "all:")))
	}
}

// fingerprint digests what the compiler takes from a file. It is zero for a missing one.
func fingerprint(path string) digest {
	content, err := os.ReadFile(path)
	if err != nil {
		return digest{}
	}
	if strings.HasSuffix(path, generatedSuffix) {
		_, content = splitText(content)
	}
	return sha256.Sum256(content)
}

// concerns reports whether path is an input, a folder of inputs, or a file that would become an input.
func (s *sources) concerns(path string) bool {
	if _, known := s.files[path]; known {
		return true
	}
	if hidden(filepath.Base(path)) || strings.HasSuffix(path, "~") {
		return false
	}
	if isGoSource(path) && s.packages[filepath.Dir(path)] {
		return true
	}
	for _, pattern := range s.embeds {
		for p := path; p != filepath.Dir(p); p = filepath.Dir(p) {
			if ok, _ := filepath.Match(pattern, p); ok {
				return true
			}
		}
	}
	return len(s.below(path)) > 0
}

// below returns the inputs that are path or lie under it.
func (s *sources) below(path string) (files []string) {
	for file := range s.files {
		if within(path, file) {
			files = append(files, file)
		}
	}
	return files
}

// outdatedBy reports whether a build from these sources differs from one made with path as it is now.
func (s *sources) outdatedBy(path string) bool {
	if !s.concerns(path) {
		return false
	}
	return slices.ContainsFunc(append(s.below(path), path), func(file string) bool { return fingerprint(file) != s.files[file] })
}

func isGoSource(path string) bool {
	return strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
}
