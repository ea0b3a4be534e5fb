// Package on binds browser events to Go functions. Spread what its functions
// return onto an element:
//
//	<button { on.Click(ctx, c.increment)... }>+1</button>
//
// A handler runs once for each event, in order, and in turn with the rest of its
// page's work. It is the closure that was rendered when the user acted, so it
// may capture a loop's variables. Whatever an event carries is the user's input.
//
// Options such as [Debounce] and [Keys] are applied in the browser. While an event
// is on its way, its element and that element's form have a data-pending attribute.
// The browser shows what [Set], [Toggle], [Meanwhile] and [Sort] will do without waiting for the server.
package on
