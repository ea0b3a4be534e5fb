// Package upload takes files from the user. They travel over HTTP beside the
// socket as soon as they are chosen, and are streamed to temporary files:
//
//	photos := upload.New(ctx, upload.Config{MaxFiles: 5, Types: []string{"image/*"}})
//
//	<input { photos.Input(ctx)... }/>
//	for _, file := range photos.Get(ctx) {
//		<progress max="100" value={ file.Percent() }></progress>
//	}
//
// The requests are POSTs to the page's own URL, so its route must take that
// method, and they must reach the node that has the page's session.
//
// Call [New] in a component's setup. The methods of [Files] are safe from any
// goroutine, apart from those that return attributes, which are for views.
package upload
