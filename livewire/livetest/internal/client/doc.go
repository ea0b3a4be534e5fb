// Package client is livetest's Go copy of the browser client in static/js. It connects a document to its
// session, applies patches, keeps events until the server has acknowledged them, and runs the server's commands.
// Where the two share an idea, the file has the same name.
//
// What a browser would provide (history, cookies, focus and the state of controls) comes from a [Tab] and its [Fields]:
//
//	c := client.New(t, network, tab, fields)
//	c.Load(dom)
//	c.Start()
//	for c.Step() { // handles one message from the server
//	}
//
// A [Client] and its [Network] belong to the test's goroutine. What the server sends waits until Step is called.
package client
