package upload_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"

	"github.com/a-h/templ"
	templruntime "github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/livewire"
)

// photosView is, by hand, what templ makes of:
//
//	<input { photos.Input(ctx)... }/>
//	for _, file := range photos.Get(ctx) {
//		<p>{ file.Name } { file.Percent() }%</p>
//	}
func photosView(photos *upload.Files) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		fmt.Fprint(w, "<input")
		err := templruntime.RenderAttributes(ctx, w, io.Discard, "input", photos.Input(ctx))
		fmt.Fprint(w, ">")
		for _, file := range photos.Get(ctx) {
			fmt.Fprintf(w, "<p>%s %d%%</p>", templ.EscapeString(file.Name), file.Percent())
		}
		return err
	})
}

func Example() {
	album := component.New("photo-album",
		func(ctx context.Context, _ component.None) (templ.Component, error) {
			return photosView(upload.New(ctx, upload.Config{MaxFiles: 5, Types: []string{"image/*"}})), nil
		})

	live := livewire.New(livewire.Config{})
	defer live.Shutdown(context.Background())
	page := httptest.NewRecorder()
	live.Mount(templ.Handler(album(component.None{}))).ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/", nil))
	fmt.Println(regexp.MustCompile(`<input .* accept="[^"]*"`).FindString(page.Body.String()))
	// Output: <input type="file" multiple="" accept="image/*"
}
