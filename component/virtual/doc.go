// Package virtual shows a list of any length, of which a page holds only the rows around the screen.
//
// [New], in a component's setup, takes a function that loads some of the items. [For], in its view, renders them:
//
//	tickets, err := virtual.New(ctx, func(ctx context.Context, offset, limit int) ([]ticket, int, error) {
//		return desk.find(ctx, search.Get(ctx), offset, limit)
//	})
//
//	<tbody>
//		@virtual.For(tickets, ticket.key, ticketRow)
//	</tbody>
//
// The browser finds the element that scrolls, and measures the rows. They may differ in height, and change it.
//
// A [List] is safe from any goroutine.
package virtual
