package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"
)

const wireletModule = "github.com/wirelet/wirelet"

// The files end in .txt so that they are no package of this module.
//
//go:embed scaffold
var scaffoldFiles embed.FS

// scaffold writes a new app into dir, ready to run and to test.
func scaffold(ctx context.Context, dir string, out io.Writer) error {
	if entries, err := os.ReadDir(dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	} else if len(entries) > 1 || len(entries) == 1 && entries[0].Name() != ".git" {
		return fmt.Errorf("%s is not empty: name a new or an empty folder", dir)
	}
	files, err := moduleFiles(ctx, dir)
	if err != nil {
		return err
	}
	entries, _ := scaffoldFiles.ReadDir("scaffold") // embedded, so neither read can fail
	for _, entry := range entries {
		files[strings.TrimSuffix(entry.Name(), ".txt")], _ = scaffoldFiles.ReadFile("scaffold/" + entry.Name())
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			return err
		}
	}

	fmt.Fprintf(out, "Wrote an app in %s. Fetching its modules...\n", dir)
	for _, args := range [][]string{{"mod", "tidy"}, {"tool", "templ", "generate"}} {
		if _, err := output(ctx, dir, []string{"GOWORK=off"}, "go", args...); err != nil {
			return fmt.Errorf("%w\nTo finish, run in %s: go mod tidy && go tool templ generate", err, dir)
		}
	}
	fmt.Fprintf(out, "\nNext:\n\n  cd %s\n  go tool devserver\n\nIts test runs with: go test\n", shellWord(dir))
	return nil
}

// moduleFiles returns a go.mod that requires the Wirelet this program was built from: its released
// version, or else its source on this disk, with that source's go.sum.
func moduleFiles(ctx context.Context, dir string) (map[string][]byte, error) {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	mod := fmt.Sprintf("module %s\n\ngo 1.26.0\n\ntool (\n\t%s/cmd/templ\n\t%s/cmd/devserver\n)\n\n",
		moduleName(filepath.Base(abs)), templModule, wireletModule)
	// Only a module that was downloaded has a checksum.
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Sum != "" && info.Main.Replace == nil {
		mod += fmt.Sprintf("require %s %s\n", wireletModule, info.Main.Version)
	} else {
		source, err := wireletSource(ctx)
		if err != nil {
			return nil, err
		}
		mod += fmt.Sprintf("require %s v0.0.0\n\nreplace %[1]s => %q\n", wireletModule, filepath.ToSlash(source))
		files["go.sum"], _ = os.ReadFile(filepath.Join(source, "go.sum")) // it only saves looking the sums up
	}
	files["go.mod"] = []byte(mod)
	return files, nil
}

func wireletSource(ctx context.Context) (string, error) {
	if _, self, _, _ := runtime.Caller(0); filepath.IsAbs(self) && exists(self) {
		return filepath.Join(filepath.Dir(self), "..", ".."), nil
	}
	if dir, err := output(ctx, ".", nil, "go", "list", "-m", "-f", "{{.Dir}}", wireletModule); err == nil && dir != "" {
		return dir, nil
	}
	return "", errors.New("this devserver is no released version, and its source is not where it was built: run it from a checkout of Wirelet")
}

var (
	notInModuleName = regexp.MustCompile(`[^a-z0-9]+`)
	plainWord       = regexp.MustCompile(`^[\w./\\:-]+$`)
)

// moduleName makes a module path of a folder's name. The domain keeps a folder called "log" or "time"
// from clashing with the standard library.
func moduleName(folder string) string {
	name := strings.Trim(notInModuleName.ReplaceAllString(strings.ToLower(folder), "-"), "-")
	if name == "" {
		name = "app"
	}
	return "example.com/" + name
}

// shellWord quotes a path for pasting into a shell.
func shellWord(path string) string {
	switch {
	case plainWord.MatchString(path):
		return path
	case runtime.GOOS == "windows":
		return `"` + path + `"`
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
