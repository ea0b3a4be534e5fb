package scenarios

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestTheClientHasEveryCommandOfTheServer(t *testing.T) {
	t.Parallel()
	s := newStage(t, 0)
	s.show(func(context.Context) templ.Component { return html(`<p>Plain</p>`) }, browser.BeforeLoad(""))
	for _, command := range wire.Commands {
		var kind string
		s.Eval(fmt.Sprintf(`window[Symbol.for("wirelet")].load(%q).then((module) => typeof module[%q])`, command.Module, command.Function), &kind)
		if kind != "function" {
			t.Errorf("%s is %s in the client", command, kind)
		}
	}
}

func TestTheClientSpellsEveryNameAsTheServerDoes(t *testing.T) {
	t.Parallel()
	files, source := os.DirFS("../../static/js/src"), ""
	for _, pattern := range []string{"*.js", "modules/*.js", "modules/*/*.js"} {
		paths, _ := fs.Glob(files, pattern)
		for _, path := range paths {
			code, err := fs.ReadFile(files, path)
			if err != nil {
				t.Fatal(err)
			}
			source += string(code)
		}
	}
	modules, _ := fs.Glob(files, "modules/*.js")
	for _, c := range []struct {
		kind, text, pattern string
		want                []string
	}{
		{"modules", strings.Join(modules, " "), `modules/(\w+)\.js`, spelled(wire.Modules)},
		{"channels", source, `sendOnChannel\(\s*"(\w+)"`, spelled(wire.Channels)},
		{"requests", source, `\b(?:request|ask|poll)\(\s*"(\w+)"`, spelled(wire.Requests)},
	} {
		found := map[string]bool{}
		for _, match := range regexp.MustCompile(c.pattern).FindAllStringSubmatch(c.text, -1) {
			found[match[1]] = true
		}
		if got := slices.Sorted(maps.Keys(found)); !slices.Equal(got, c.want) {
			t.Errorf("the client's %s are %v, and the server's %v", c.kind, got, c.want)
		}
	}
	for _, match := range regexp.MustCompile(`\bload\("(\w+)"`).FindAllStringSubmatch(source, -1) {
		if !slices.Contains(spelled(wire.Modules), match[1]) {
			t.Errorf("the client loads %q, which is no module", match[1])
		}
	}
}

func spelled[T fmt.Stringer](names []T) (texts []string) {
	for _, name := range names {
		texts = append(texts, name.String())
	}
	slices.Sort(texts)
	return texts
}
