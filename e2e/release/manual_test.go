package release

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/a-h/templ/generator"
	templparser "github.com/a-h/templ/parser/v2"

	_ "github.com/wirelet/wirelet/store/boltstore" // the manual uses it, so go.mod must keep what it needs
)

func pages() []string {
	docs, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	sorted, _ := filepath.Glob(filepath.Join(root, "docs", "*", "*.md"))
	return append(append(docs, sorted...), filepath.Join(root, "README.md"), filepath.Join(root, "CONTRIBUTING.md"))
}

var codeBlock = regexp.MustCompile("(?ms)^```(go|templ)\n(.*?)^```$")

// importable lists what a block may use without importing it, beside the public packages.
var importable = strings.Fields(`bytes cmp context crypto/pbkdf2 crypto/rand crypto/sha256 crypto/subtle
	database/sql embed encoding/json errors flag fmt io log log/slog maps
	net net/http net/url os os/signal path/filepath slices strconv strings sync sync/atomic syscall testing testing/synctest time
	github.com/a-h/templ github.com/nats-io/nats.go github.com/go-playground/validator/v10
	go.opentelemetry.io/otel go.opentelemetry.io/otel/attribute go.opentelemetry.io/otel/codes
	go.opentelemetry.io/otel/metric go.opentelemetry.io/otel/trace`)

// The blocks of one page are one package. They are built as if they were in this module.
func TestTheManualsCodeCompiles(t *testing.T) {
	t.Parallel()
	overlay, packages := overlayOf(t, pages(), false)
	if len(packages) < 10 {
		t.Errorf("only %v have code", packages)
	}
	run(t, ".", "go", append([]string{"build", "-overlay", overlay}, packages...)...)
}

// The guide's own test runs on the guide's own code.
func TestTheStreamingRecipeWorks(t *testing.T) {
	t.Parallel()
	runTestIn(t, filepath.Join(root, "docs/guides/slow-work.md"), "TestAnAnswerStreamsUntilItIsStopped")
}

// The guide's recipes run with both kits, and under axe-core.
func TestTheInstantRecipesWork(t *testing.T) {
	t.Parallel()
	tested := filepath.Join(t.TempDir(), "instant.md")
	write(t, tested, read(t, filepath.Join(root, "docs/guides/instant.md"))+"\n```go\n"+read(t, "testdata/instant_test.go.txt")+"```\n")
	runTestIn(t, tested, "TestTheRecipes")
}

// The guide's own test runs on the guide's own code, beside tests of what else the guide promises.
func TestTheSigningInRecipeWorks(t *testing.T) {
	t.Parallel()
	tested := filepath.Join(t.TempDir(), "signing-in.md")
	more := "\n```go\n" + read(t, "testdata/signing_in_test.go.txt") + "```\n"
	write(t, tested, read(t, filepath.Join(root, "docs/guides/signing-in.md"))+more)
	runTestIn(t, tested, "TestSigningInAndOut")
}

// runTestIn builds the blocks of a page, and runs the test among them.
func runTestIn(t *testing.T, page, test string) {
	overlay, packages := overlayOf(t, []string{page}, true)
	program := filepath.Join(t.TempDir(), "recipe.test")
	run(t, ".", "go", "test", "-c", "-vet=off", "-o", program, "-overlay", overlay, packages[0])
	if output := run(t, ".", program, "-test.v"); !strings.Contains(output, "--- PASS: "+test) {
		t.Errorf("its test did not run:\n%s", output)
	}
}

// The guide's code runs on SQLite, with the guide's schema. Only examples/contacts has the driver, so a workspace joins the modules.
func TestTheDatabaseGuideWorks(t *testing.T) {
	t.Parallel()
	page, scratch := filepath.Join(root, "docs/guides/database.md"), t.TempDir()
	_, schema, _ := strings.Cut(read(t, page), "```sql\n")
	schema, _, _ = strings.Cut(schema, "```")
	tested := filepath.Join(scratch, "database.md")
	write(t, tested, read(t, page)+"\n```go\n"+read(t, "testdata/database_test.go.txt")+"\nconst schema = `"+schema+"`\n```\n")
	overlay, packages := overlayOf(t, []string{tested}, true)

	run(t, scratch, "go", "work", "init", root, filepath.Join(root, "e2e"), filepath.Join(root, "examples/contacts"))
	program := filepath.Join(scratch, "guide.test")
	run(t, scratch, "go", "test", "-c", "-vet=off", "-o", program, "-overlay", overlay, filepath.Join(root, "e2e/release", packages[0]))
	if output := run(t, ".", program, "-test.v"); !strings.Contains(output, "--- PASS: TestTheHelpDesk") {
		t.Errorf("its test did not run:\n%s", output)
	}
}

// overlayOf returns a file for go's -overlay that makes a package of each page with code, and
// those packages. withTests makes a test file of each block that has a test.
func overlayOf(t *testing.T, pages []string, withTests bool) (file string, packages []string) {
	imports := map[string]string{}
	for _, p := range importable {
		imports[strings.TrimSuffix(path.Base(strings.TrimSuffix(p, "/v10")), ".go")] = p
	}
	for _, folder := range publicPackages(t) {
		imports[path.Base(folder)] = module + "/" + folder
	}
	scratch, overlay := t.TempDir(), map[string]string{}
	for _, page := range pages {
		name, text := filepath.Base(filepath.Dir(page))+"-"+strings.TrimSuffix(filepath.Base(page), ".md"), read(t, page)
		blocks := codeBlock.FindAllStringSubmatchIndex(text, -1)
		for _, at := range blocks {
			file := fmt.Sprintf("%s/line%d.go", name, 1+strings.Count(text[:at[0]], "\n"))
			code, err := wholeFile(text[at[2]:at[3]], text[at[4]:at[5]], imports)
			if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			if withTests && strings.Contains(code, "\nfunc Test") {
				file = strings.TrimSuffix(file, ".go") + "_test.go"
			}
			overlay[filepath.Join(root, "e2e/release/manual", file)] = filepath.Join(scratch, file)
			write(t, filepath.Join(scratch, file), code)
		}
		if len(blocks) > 0 {
			packages = append(packages, "./manual/"+name)
		}
	}
	encoded, _ := json.Marshal(map[string]any{"Replace": overlay})
	write(t, filepath.Join(scratch, "overlay.json"), string(encoded))
	return filepath.Join(scratch, "overlay.json"), packages
}

var (
	packageClause = regexp.MustCompile(`(?m)^package \w+$`)
	embedding     = regexp.MustCompile(`(?m)^//go:embed .*$`)
)

// wholeFile makes a block a Go file, with the imports that it leaves out.
func wholeFile(language, block string, imports map[string]string) (string, error) {
	const clause = "package manual\n"
	code := clause + embedding.ReplaceAllString(packageClause.ReplaceAllString(block, ""), "")
	if language == "templ" {
		template, err := templparser.ParseString(code)
		if err != nil {
			return "", err
		}
		var generated strings.Builder
		if _, err := generator.Generate(template, &generated); err != nil {
			return "", err
		}
		code = generated.String()
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", code, 0)
	if err != nil {
		return "", err
	}
	missing := ""
	ast.Inspect(file, func(node ast.Node) bool {
		if selector, is := node.(*ast.SelectorExpr); is {
			if name, is := selector.X.(*ast.Ident); is && name.Obj == nil && imports[name.Name] != "" {
				if quoted := `"` + imports[name.Name] + `"`; !strings.Contains(missing+code, quoted) {
					missing += "import " + quoted + "\n"
				}
			}
		}
		return true
	})
	return strings.Replace(code, clause, clause+missing, 1), nil
}
