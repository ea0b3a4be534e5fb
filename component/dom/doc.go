// Package dom connects a component with the browser's side of the page: other
// people's custom elements, the component's own ES module, and what markup
// cannot say, such as the focus.
//
//	func (e *editor) open(ctx context.Context) error {
//		return dom.ShowModal(ctx, "dialog")
//	}
//
// [When], [Show], [Modal], [Arrows], [Properties], [Style], [Copy] and the toggles are
// spread onto an element, like the functions of package on. [Import], [Expose],
// [WindowSize] and [PageVisible] belong in setup. The rest are commands: they take the ctx of a setup, a
// handler or a goroutine of the component, are safe from any goroutine, and
// run in order after the next patch, unless the component has unmounted by then.
// A command's error says that it could not be sent.
//
// A component with no element of its own uses that of the nearest component
// around it as its host, or else the body.
//
// Everything here works under a content security policy that allows nothing inline.
package dom
