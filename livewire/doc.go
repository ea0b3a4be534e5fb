// Package livewire puts live components on net/http.
//
// [Server.Mount] is middleware. Any handler behind it that renders components
// with the request's context gets a live page, under any router and prefix:
//
//	live := livewire.New(livewire.Config{})
//	http.Handle("/", live.Mount(templ.Handler(page())))
//
// The page loads [Script], which connects a websocket to the page's own URL.
// Every connect runs the handler again, so authorisation holds wherever it is.
//
// A Server is safe for concurrent use. Each page is a session that runs one
// thing at a time; a slow one delays no other.
package livewire
