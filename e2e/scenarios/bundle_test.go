package scenarios

import (
	"net/http"
	"testing"

	"github.com/evanw/esbuild/pkg/api"
)

// bundle serves Shoelace's components as one module, since each import would cost a round trip.
func bundle(t *testing.T, folder string, components ...string) http.Handler {
	t.Helper()
	var source string
	for _, name := range components {
		source += `import "./components/` + name + `";`
	}
	result := api.Build(api.BuildOptions{
		Stdin: &api.StdinOptions{Contents: source, ResolveDir: folder}, Bundle: true, Format: api.FormatESModule,
	})
	if len(result.Errors) > 0 {
		t.Fatal(result.Errors[0].Text)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/javascript")
		_, _ = w.Write(result.OutputFiles[0].Contents)
	})
}
