package routers

import (
	"context"
	"html/template"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/a-h/templ"
	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/labstack/echo/v4"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func init() { gin.SetMode(gin.ReleaseMode) }

// room takes the route's parameter as a value, since routers reuse what they keep it in.
func room(name string) templ.Component {
	return scene.Component(func(context.Context) scene.View {
		said := store.New("")
		say := func(ctx context.Context) error {
			said.Update(ctx, func(text string) string { return text + name })
			return nil
		}
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`<button %v>Say</button><p>%v</p>`, on.Click(ctx, say), said.Get(ctx))
		}
	})
}

func page(name string) templ.Component { return scene.Document("Room", "", room(name)) }

func byPathValue(w http.ResponseWriter, r *http.Request) {
	templ.Handler(page(r.PathValue("name"))).ServeHTTP(w, r)
}

func ginEngine() *gin.Engine {
	router := gin.New()
	router.Use(gin.Recovery())
	router.GET("/rooms/:name", func(c *gin.Context) { page(c.Param("name")).Render(c.Request.Context(), c.Writer) })
	router.GET("/stream", func(c *gin.Context) {
		c.Stream(func(w io.Writer) bool { io.WriteString(w, "streamed"); return false })
	})
	return router
}

func echoRoom(c echo.Context) error {
	return page(c.Param("name")).Render(c.Request().Context(), c.Response())
}

var layout = template.Must(template.New("").Parse(
	`<!DOCTYPE html><html><head><link rel="icon" href="data:,">{{.Script}}</head><body><h1>{{.Name}}</h1>{{.Room}}</body></html>`))

var routers = map[string]func(*livewire.Server) http.Handler{
	"net/http under StripPrefix": func(live *livewire.Server) http.Handler {
		mux := http.NewServeMux()
		mux.Handle("GET /{name}", live.Mount(http.HandlerFunc(byPathValue)))
		return http.StripPrefix("/rooms", mux)
	},
	"chi, with compression": func(live *livewire.Server) http.Handler {
		router := chi.NewRouter()
		router.Use(middleware.Recoverer, middleware.Compress(5), live.Mount)
		router.Route("/rooms", func(router chi.Router) { router.Get("/{name}", byPathValue) })
		return router
	},
	"Echo's middleware": func(live *livewire.Server) http.Handler {
		router := echo.New()
		router.GET("/rooms/:name", echoRoom, echo.WrapMiddleware(live.Mount))
		return router
	},
	"around Echo": func(live *livewire.Server) http.Handler {
		router := echo.New()
		router.GET("/rooms/:name", echoRoom)
		return live.Mount(router)
	},
	"around Gin": func(live *livewire.Server) http.Handler { return live.Mount(ginEngine()) },
	"a route of Gin": func(live *livewire.Server) http.Handler {
		router := gin.New()
		router.GET("/rooms/:name", func(c *gin.Context) {
			live.Mount(templ.Handler(page(c.Param("name")))).ServeHTTP(c.Writer, c.Request)
		})
		return router
	},
	"html/template": func(live *livewire.Server) http.Handler {
		mux := http.NewServeMux()
		mux.HandleFunc("GET /rooms/{name}", func(w http.ResponseWriter, r *http.Request) {
			script, _ := templ.ToGoHTML(r.Context(), livewire.Script())
			content, _ := templ.ToGoHTML(r.Context(), room(r.PathValue("name")))
			layout.Execute(w, map[string]any{"Script": script, "Name": r.PathValue("name"), "Room": content})
		})
		return live.Mount(mux)
	},
}

func TestPagesAreLiveAndResumeUnderEveryRouter(t *testing.T) {
	for name, route := range routers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			live := livewire.New(livewire.Config{})
			handler := route(live)
			page := browser.Open(t, handler, "/rooms/a")
			for range 10 { // these take over whatever the router has pooled
				handler.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/rooms/b", nil))
			}
			page.Click("button")
			page.ExpectText("p", "a")
			page.Cut()
			page.Click("button")
			page.Resume()
			page.ExpectText("p", "aa")
			if stats := live.Stats(); stats.Failures+stats.Refusals > 0 {
				t.Errorf("%+v", stats)
			}
		})
	}
}

func TestGinStreamsThroughMount(t *testing.T) {
	response := httptest.NewRecorder()
	livewire.New(livewire.Config{}).Mount(ginEngine()).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/stream", nil))
	if response.Body.String() != "streamed" || !response.Flushed {
		t.Errorf("got %d %q", response.Code, response.Body)
	}
}
