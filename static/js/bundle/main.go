// Command bundle builds the browser client: ../src to ../dist.
//
// src/client.js becomes one classic script, and so does src/plain.js. Each src/modules/NAME.js goes into an ES module,
// which the client loads on first use: see groups.go.
// The command is a module apart so that esbuild stays out of
// the go.mod of Wirelet's users. Run it with go generate in static/js.
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/evanw/esbuild/pkg/api"
)

const client, plain = "client.js", "plain.js"

// brieflySearched are the files that get a short search, which keeps the build's time for the files that most pages load.
var brieflySearched = []string{plain, "input.js", "development.js", "inspector.js"}

func main() {
	if err := run("..", os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bundle:", err)
		os.Exit(1)
	}
}

// run builds root/src into root/dist and reports the sizes. It writes nothing unless every file builds.
func run(root string, report io.Writer) error {
	src, err := filepath.Abs(filepath.Join(root, "src"))
	if err != nil {
		return err
	}
	entries, err := moduleEntries(src)
	if err != nil {
		return err
	}
	for _, name := range []string{client, plain} {
		if _, err := os.Stat(filepath.Join(src, name)); err == nil || name == client {
			entries[name] = `import "./` + name + `";`
		}
	}
	names := slices.Sorted(maps.Keys(entries))
	files, failures := map[string][]byte{}, make([]error, len(names))
	sums := make([]string, len(names))
	last, err := readLastBuild(root)
	if err != nil {
		return err
	}
	var mu sync.Mutex
	var building sync.WaitGroup
	for i, name := range names {
		building.Go(func() {
			code, sum, err := build(src, name, entries[name], last)
			mu.Lock()
			defer mu.Unlock()
			files[name], sums[i], failures[i] = code, sum, err
		})
	}
	building.Wait()
	if err := errors.Join(failures...); err != nil {
		return err
	}
	if err := replace(filepath.Join(root, "dist"), files); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(root, sumFile), []byte(strings.Join(sums, "")), 0o644); err != nil {
		return err
	}
	for _, name := range names {
		fmt.Fprintf(report, "%-16s %6d bytes %6d gzipped\n", name, len(files[name]), gzipped(files[name]))
	}
	return nil
}

// build makes one file of dist from the source of its entry point, and that file's line of dist.sum.
func build(src, entry, source string, last lastBuild) (code []byte, sum string, err error) {
	bundled, err := bundle(src, entry, source)
	if err != nil {
		return nil, "", err
	}
	code, isCurrent := last.result(entry, bundled)
	if !isCurrent {
		code, err = shrink(entry, bundled)
	}
	return code, last.line(entry, bundled, code), err
}

func isScript(entry string) bool { return entry == client || entry == plain }

// bundle joins the sources of one file, and does the minifying that is fast.
func bundle(src, entry, source string) ([]byte, error) {
	format := api.FormatESModule
	if isScript(entry) {
		format = api.FormatIIFE
	}
	options := api.BuildOptions{
		AbsWorkingDir: src,
		Stdin:         &api.StdinOptions{Contents: source, ResolveDir: src},
		Bundle:        true,
		Format:        format,
		Target:        api.ESNext,
		LegalComments: api.LegalCommentsNone,
		// No tsconfig.json further up may change the output.
		TsconfigRaw: "{}",
		// The standards make these equal.
		Define:  map[string]string{"NodeFilter.SHOW_TEXT": "4", "Number.parseFloat": "parseFloat"},
		Plugins: []api.Plugin{linkCore(src, format == api.FormatESModule)},
	}
	if format == api.FormatIIFE {
		// The sources are modules, so they are written for strict mode.
		options.Banner = map[string]string{"js": `"use strict";`}
	}
	options.MinifyIdentifiers = true
	options.MinifyWhitespace = true
	options.MinifySyntax = true
	var err error
	if options.MangleCache, err = shortNames(src); err != nil {
		return nil, err
	}
	options.MangleProps = shortened
	result := api.Build(options)
	if err := failure(slices.Concat(result.Errors, result.Warnings)); err != nil {
		return nil, err
	}
	return result.OutputFiles[0].Contents, nil
}

// shrink does the minifying that is slow.
func shrink(entry string, bundled []byte) ([]byte, error) {
	kind, effort := "module", "full"
	if isScript(entry) {
		kind = "script"
	}
	if slices.Contains(brieflySearched, entry) {
		effort = "brief"
	}
	code := bundled
	for _, step := range [][]string{
		{"compress.js", kind, "terser", "uglify"},
		{"arrows.js", kind},
		{"unwrap.js", kind},
		{"compress.js", kind, "uglify"},
		{"arrows.js", kind},
		{"search.js", kind, effort},
	} {
		var err error
		if code, err = node(code, step...); err != nil {
			return nil, fmt.Errorf("minify %s: %w", entry, err)
		}
	}
	// Another parser reads the minifiers' work before any browser has to.
	if err := failure(api.Transform(string(code), api.TransformOptions{Sourcefile: entry}).Errors); err != nil {
		return nil, fmt.Errorf("the minified %s does not parse: %w", entry, err)
	}
	if err := check(bundled, code); err != nil {
		return nil, fmt.Errorf("the minified %s is broken: %w", entry, err)
	}
	return code, nil
}

// node passes code through a script.
func node(code []byte, arguments ...string) ([]byte, error) {
	cmd := exec.Command("node", arguments...)
	var complaints bytes.Buffer
	cmd.Stdin, cmd.Stderr = bytes.NewReader(code), &complaints
	small, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s, whose packages make generate installs: %w\n%s", filepath.Base(arguments[0]), err, &complaints)
	}
	return small, nil
}

func failure(messages []api.Message) error {
	if len(messages) == 0 {
		return nil
	}
	return errors.New(strings.Join(api.FormatMessages(messages, api.FormatMessagesOptions{Kind: api.ErrorMessage}), ""))
}

// replace makes dir hold exactly files.
func replace(dir string, files map[string][]byte) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, code := range files {
		if err := os.WriteFile(filepath.Join(dir, name), code, 0o644); err != nil {
			return err
		}
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if _, current := files[entry.Name()]; !current {
			if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

func gzipped(code []byte) int {
	var packed bytes.Buffer
	// None of these can fail: the level is valid, and a buffer takes every write.
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	_, _ = w.Write(code)
	_ = w.Close()
	return packed.Len()
}
