// Package engines has the drivers with which the test kit's package browser runs in Firefox and in WebKit.
//
//	driver.Chosen = new(engines.Firefox)
//
// Only one window of a browser has the focus, so each user has a browser to themselves. It reaches
// loopback and no other host, keeps its files in a scratch folder, and ends with the test binary.
//
// These things differ from Chromium:
//   - The modifiers of a key are pressed as keys too, so the page hears their keydown.
//   - Fill inserts its text with execCommand.
//   - A response with an error status, or a connection that fails, is no error in the console.
//   - The colour scheme is always light, and a page has no chromedp context.
//   - What a script declares is not global. Assign it to window.
//   - In WebKit, a script has a value only if it ends in an expression. A dialog is answered at the
//     test's next command, and the browser leaves a page without asking.
package engines
