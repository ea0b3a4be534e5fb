// Package store holds observable state. It knows nothing of HTML, and is useful
// without the rest of Wirelet.
//
// A [Value], [List] or [Map] is state. [Computed] derives more from it, and
// [Watch] acts on its changes. Nobody declares dependencies: a read subscribes
// whatever its context belongs to.
//
//	var price, quantity store.Value[int]
//	total := store.Computed(func(ctx context.Context) int {
//		return price.Get(ctx) * quantity.Get(ctx)
//	})
//	store.Watch(ctx, total.Get, func(ctx context.Context, now, before int) {
//		log.Println("total:", now)
//	})
//	price.Set(ctx, 3)
//	quantity.Set(ctx, 2)
//
// # Across goroutines
//
// Every type is safe from any goroutine. For code that passes on the context it
// was given:
//
//   - A render or a computed value sees one consistent moment, and may not write.
//   - An [Action] commits all or nothing, and loses no update. It may run more
//     than once, so it does no I/O. Readers never wait for it.
//   - A computed value runs at most once per change, and only when it is read.
//   - An equal value wakes nobody.
//
// Stored values are shared with their readers: change a copy, and set that.
//
// The package keeps no goroutine or timer of its own running, so it works inside
// a [testing/synctest] bubble.
package store
