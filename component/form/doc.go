// Package form edits a struct in a live form, and shows what is wrong beside each field.
//
//	f := form.New(ctx, signup{}, signup.validate)
//
//	<form { f.Submit(ctx, save)... }>
//		<input type="email" { f.Field(ctx, "email")... }/>
//		@f.Message("email")
//		<button>Sign up</button>
//	</form>
//
// A field is named by its form tag, or else by its name in Go, in any case.
// Names reach into structs and slices: "address.city", "items[0].name". The user
// can set every field of the struct that is not tagged `form:"-"`, shown or not.
//
// What the user types is kept as it was typed, whether or not it parses.
//
// Call [New] or [Follow] in a component's setup, and a Form's methods from the views,
// handlers and watchers of that page.
package form
