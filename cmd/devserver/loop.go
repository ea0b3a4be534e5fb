package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// listenPatience is how long an app may run without listening before pages are told so.
const listenPatience = 10 * time.Second

// A loop turns edits into the cheapest update that shows them. It runs on one goroutine.
//
// It judges an edit against the running build, by content. So a save that changes nothing costs nothing,
// and an edit that breaks a template and one that mends it add up to a change of text.
type loop struct {
	project *project
	options options
	status  *status
	log     *log.Logger
	watcher *watcher
	templ   templTool
	secret  string

	sources   *sources          // of the latest build, even if that failed
	app       *app              // nil when none runs
	templates map[string]bool   // edited, and not generated since
	pending   map[string]bool   // edited, and not in the running app yet
	assets    map[string]digest // what each file that is neither Go nor templ held when it was last noted
	began     time.Time         // when work on the latest edit began

	// Set while the app has yet to listen.
	listening <-chan struct{}
	overdue   <-chan time.Time
}

// develop keeps the app running and current until ctx ends.
func develop(ctx context.Context, p *project, opts options, status *status, logger *log.Logger) error {
	w, err := watch(ctx, p.root, logger)
	if err != nil {
		return err
	}
	l := &loop{
		project: p, options: opts, status: status, log: logger, watcher: w, templ: templTool{project: p},
		// One secret for all restarts, so that each app accepts the kept state of the one before.
		secret:  cmp.Or(os.Getenv("WIRELET_SECRET"), rand.Text()+rand.Text()),
		sources: &sources{}, templates: map[string]bool{}, pending: map[string]bool{}, assets: map[string]digest{},
	}
	defer l.stopApp()
	for {
		var exited <-chan struct{}
		if l.app != nil {
			exited = l.app.exited
		}
		var failed *failure
		select {
		case <-ctx.Done():
			return nil
		case batch := <-w.batches:
			if l.note(batch) {
				failed = l.update(ctx)
			}
		case <-l.listening:
			l.listening, l.overdue = nil, nil
			l.status.started(l.app, len(l.pending) == 0)
			l.report("app running")
		case <-l.overdue:
			failed = notListening(l.app.addr)
		case <-exited:
			failed = p.crashFailure(l.app.stderr.String(), l.app.cmd.ProcessState.String())
			l.stopApp()
		}
		if failed != nil && ctx.Err() == nil {
			l.log.Print(failed)
			l.status.failed(failed)
		}
	}
}

// note records the paths that can matter, and reports whether there were any. What the app itself
// writes, a database or a log, must never be among them.
func (l *loop) note(paths []string) (noted bool) {
	for _, path := range paths {
		name := filepath.Base(path)
		switch {
		case l.sources.concerns(path):
		case hidden(name):
			continue
		case isGoSource(path), isPageAsset(path), slices.Contains([]string{".templ", ".css"}, filepath.Ext(name)):
		case name == "go.mod", name == "go.sum":
		default:
			continue
		}
		switch {
		case name == "go.mod":
			l.templ.program = ""
		case strings.HasSuffix(name, ".templ"):
			l.templates[path] = true
			path = generatedFrom(path)
		case strings.HasSuffix(name, generatedSuffix):
			if exists(path) != exists(templateOf(path)) {
				l.templates[templateOf(path)] = true
			} else if l.pending[path] {
				continue // the generator's own write, which the last attempt has seen
			}
		case !isGoSource(path) && l.rewritten(path):
			continue
		}
		l.pending[path], noted = true, true
	}
	return noted
}

// rewritten reports whether a file holds what it did when it was last noted. A tool such as Tailwind's
// watcher writes its output again at any change in the module, and that must not cause the next change.
func (l *loop) rewritten(path string) bool {
	before, now := l.assets[path], fingerprint(path)
	if now == (digest{}) { // it has gone, or is a folder
		delete(l.assets, path)
		return false
	}
	l.assets[path] = now
	return now == before
}

// isPageAsset reports whether a file is one that an app may serve from the disk, and a page loads once.
func isPageAsset(path string) bool {
	return slices.Contains([]string{".js", ".mjs", ".html"}, filepath.Ext(path))
}

func (l *loop) update(ctx context.Context) *failure {
	began := time.Now()
	if failed := l.generate(ctx); failed != nil {
		return failed
	}
	if l.app == nil || slices.ContainsFunc(slices.Collect(maps.Keys(l.pending)), l.needsBuild) {
		l.began = began
		return l.restart(ctx)
	}

	var text, style, page bool
	for path := range l.pending {
		_, built := l.app.build.sources.files[path]
		switch {
		case built && strings.HasSuffix(path, generatedSuffix):
			changed, err := l.app.build.updateText(path)
			if err != nil {
				return &failure{Title: "The new text could not be written", Output: err.Error()}
			}
			text = text || changed
		case filepath.Ext(path) == ".css":
			style = true
		case !built && isPageAsset(path):
			page = true
		}
	}
	clear(l.pending)
	if l.listening != nil {
		if l.status.failing() {
			l.overdue = time.After(listenPatience)
		}
		return nil // pages will load afresh when it listens
	}
	if text {
		// Until then, the app may still render from the text it read last.
		time.Sleep(textCheckInterval)
	}
	mended := l.status.failing()
	l.status.updated(text, style, page)
	l.began = began
	switch {
	case page:
		l.report("pages reloaded")
	case text:
		l.report("text updated")
	case style:
		l.report("styles updated")
	case mended:
		l.report("mended")
	}
	return nil
}

func (l *loop) generate(ctx context.Context) *failure {
	var problems []problem
	for _, template := range slices.Sorted(maps.Keys(l.templates)) {
		err := l.templ.generate(ctx, template)
		switch {
		case err == nil:
			delete(l.templates, template)
		case l.templ.program == "":
			return l.project.buildFailure(err.Error())
		default:
			problems = append(problems, l.project.templProblem(template, err.Error()))
		}
	}
	if problems != nil {
		return &failure{Title: "A template has an error", Problems: problems}
	}
	return nil
}

func (l *loop) needsBuild(path string) bool {
	swappable := l.status.styles.served(path) && exists(path)
	return !swappable && l.app.build.sources.outdatedBy(path)
}

// restart builds the app and starts it. The old one runs on until there is a new one to take its place.
func (l *loop) restart(ctx context.Context) *failure {
	l.status.building()
	l.log.Print("building")
	sources, err := listSources(ctx, l.project)
	if err != nil {
		return l.project.buildFailure(err.Error())
	}
	l.sources = sources
	for file := range sources.files {
		l.watcher.add(filepath.Dir(file))
	}
	b, err := compile(ctx, l.project, sources)
	if err != nil {
		return l.project.buildFailure(err.Error())
	}
	clear(l.pending)
	l.stopApp()
	if l.app, err = startApp(b, l.options, l.secret); err != nil {
		b.remove()
		return &failure{Title: "The app could not start", Problems: []problem{{Message: err.Error()}}}
	}
	l.listening, l.overdue = l.app.listening, time.After(listenPatience)
	return nil
}

func (l *loop) stopApp() {
	if l.app != nil {
		l.status.stopped()
		l.app.stop()
		l.app, l.listening, l.overdue = nil, nil, nil
	}
}

func (l *loop) report(what string) {
	l.log.Printf("%s (%v)", what, time.Since(l.began).Round(time.Millisecond))
}

func notListening(addr string) *failure {
	return &failure{
		Title:    "The app is not listening",
		Problems: []problem{{Message: fmt.Sprintf("It has run for %v, and nothing answers at %s.", listenPatience, addr)}},
		Advice:   "Have the app listen on the port in the environment variable PORT, or give its address with -app.",
	}
}
