package release

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write api.txt instead of comparing with it")

func TestThePublicSurfaceIsTheOneListed(t *testing.T) {
	t.Parallel()
	lines := namesInSource(t)
	for _, folder := range publicPackages(t) {
		lines = append(lines, exported(t, folder)...)
	}
	slices.Sort(lines)
	lines = slices.Compact(lines)
	listing := filepath.Join(root, "api.txt")
	if *update {
		write(t, listing, strings.Join(lines, "\n")+"\n")
	}
	listed := strings.Split(strings.TrimSpace(read(t, listing)), "\n")
	for _, line := range listed {
		if !slices.Contains(lines, line) {
			t.Errorf("gone, which breaks programs written against a release: %s", line)
		}
	}
	for _, line := range lines {
		if !slices.Contains(listed, line) {
			t.Errorf("new; if it is to be kept for good, run go test ./release -update in e2e: %s", line)
		}
	}
}

func TestEveryPackageHasAnExample(t *testing.T) {
	t.Parallel()
	for _, folder := range publicPackages(t) {
		tests, _ := filepath.Glob(filepath.Join(root, folder, "*_test.go"))
		if !slices.ContainsFunc(tests, func(file string) bool { return strings.Contains(read(t, file), "\nfunc Example") }) {
			t.Errorf("%s has none", folder)
		}
	}
}

// exported lists a package's exported declarations, one to a line, and each field and method on its own.
func exported(t *testing.T, folder string) (lines []string) {
	files, _ := filepath.Glob(filepath.Join(root, folder, "*.go"))
	add := func(words ...string) { lines = append(lines, folder+": "+strings.Join(words, " ")) }
	for _, path := range files {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.FileExports(file)
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.FuncDecl:
				if node.Body = nil; node.Recv == nil || ast.IsExported(baseName(node.Recv.List[0].Type)) {
					if node.Recv != nil {
						node.Recv.List[0].Names = nil
					}
					add(source(node))
				}
			case *ast.ValueSpec:
				for _, name := range node.Names {
					add("value", name.Name)
				}
			case *ast.TypeSpec:
				for _, member := range takeMembers(node) {
					if len(member.Names) == 0 {
						add("member", node.Name.Name, "embeds", source(member.Type))
					}
					for _, name := range member.Names {
						add("member", node.Name.Name+"."+name.Name, source(member.Type))
					}
				}
				add("type", source(node))
			default:
				return true
			}
			return false
		})
	}
	return lines
}

func source(node ast.Node) string {
	var text strings.Builder
	printer.Fprint(&text, token.NewFileSet(), node)
	return strings.Join(strings.Fields(text.String()), " ")
}

// takeMembers empties a struct or an interface, and returns what it had.
func takeMembers(spec *ast.TypeSpec) []*ast.Field {
	switch kind := spec.Type.(type) {
	case *ast.StructType:
		spec.Type = ast.NewIdent("struct")
		return kind.Fields.List
	case *ast.InterfaceType:
		spec.Type = ast.NewIdent("interface")
		return kind.Methods.List
	}
	return nil
}

func baseName(receiver ast.Expr) (name string) {
	ast.Inspect(receiver, func(node ast.Node) bool {
		if ident, is := node.(*ast.Ident); is && name == "" {
			name = ident.Name
		}
		return name == ""
	})
	return name
}

var patterns = map[string]*regexp.Regexp{
	"attribute":   regexp.MustCompile(`\b(data-[a-z]+(?:-[a-z]+)*)\b`),
	"event":       regexp.MustCompile(`"(wirelet:[a-z]+)"`),
	"header":      regexp.MustCompile(`"(Wirelet-[A-Z][a-z]+)"`),
	"environment": regexp.MustCompile(`"(WIRELET_[A-Z]+)`),
	"flag":        regexp.MustCompile(`\bflags?\.(?:String|Bool|Int|Duration|Func)(?:Var)?\((?:&[\w.]+, )?"([a-z-]+)"`),
}

// protocolOnly are names that only the server and its own client use, so they are no promise. Those
// of the same kind that the first release listed stay listed.
var protocolOnly = strings.Fields(`data-live-cases data-live-field data-live-gap data-live-head data-live-key data-live-list
	data-live-post data-live-shadow wirelet:scroll Wirelet-Kept Wirelet-Link Wirelet-Secret`)

// namesInSource lists the attributes, DOM events, headers, environment variables and flags that the product names.
func namesInSource(t *testing.T) (lines []string) {
	for _, folder := range []string{"cmd", "component", "examples", "internal/engine", "internal/wire", "livewire", "render", "static/js/src"} {
		filepath.WalkDir(filepath.Join(root, folder), func(path string, _ fs.DirEntry, _ error) error {
			if extension := filepath.Ext(path); extension != ".go" && extension != ".js" ||
				strings.HasSuffix(path, "_test.go") || strings.Contains(path, "inspector") {
				return nil
			}
			where, _ := filepath.Rel(root, filepath.Dir(path))
			isProgram := folder == "cmd" || folder == "examples"
			for kind, pattern := range patterns {
				for _, found := range pattern.FindAllStringSubmatch(read(t, path), -1) {
					if kind == "flag" {
						lines = append(lines, fmt.Sprintf("flag: %s -%s", filepath.ToSlash(where), found[1]))
					} else if !isProgram && !slices.Contains(protocolOnly, found[1]) {
						lines = append(lines, kind+": "+found[1])
					}
				}
			}
			return nil
		})
	}
	return lines
}
