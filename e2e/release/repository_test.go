package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/wirelet/wirelet"

var root, _ = filepath.Abs("../..")

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	os.MkdirAll(filepath.Dir(path), 0o755)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, dir, name string, arguments ...string) string {
	t.Helper()
	var problems strings.Builder
	command := exec.Command(name, arguments...)
	command.Dir, command.Stderr = dir, &problems
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(arguments, " "), err, output, &problems)
	}
	return string(output)
}

// publicPackages lists the folders of the packages that users can import.
func publicPackages(t *testing.T) []string {
	var folders []string
	for line := range strings.Lines(run(t, root, "go", "list", "-f", "{{.Name}} {{.ImportPath}}", "./...")) {
		name, path, _ := strings.Cut(strings.TrimSpace(line), " ")
		if name != "main" && !strings.Contains(path, "/internal/") {
			folders = append(folders, strings.TrimPrefix(path, module+"/"))
		}
	}
	return folders
}
