// Package field converts between what people type and Go values.
//
// [Parse] and [Format] serve one control, [Decode] and [Encode] a whole form.
// Input is taken as people write it, and what could be read in two ways is
// refused with a message that says what to type instead.
//
// Nothing here writes through a pointer or a slice that it finds in a
// destination, so a destination may be a shallow copy of a shared value.
// Every function is safe from any goroutine.
package field
