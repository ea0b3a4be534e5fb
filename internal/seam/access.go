package seam

import "context"

// Access is what the engine may do to store and apps may not. Its parameters are
// store.Reaction and store.Change, which this package cannot import.
type Access[Reaction, Change any] interface {
	// AfterWakes returns a function that has a new reaction also call then, once
	// the write that woke it has woken all its other readers. A page starts
	// rendering only then, so that one patch holds the whole of an action.
	AfterWakes(then func()) func(*Reaction)
	// Reads lists a reaction's subscriptions in the order it read them. It knows
	// only those made while a store.Trace listener was installed.
	Reads(*Reaction) []Read
	// Origin describes the value that a change is to.
	Origin(Change) Origin
	// WrittenAt returns the line of the app's that led to a change, through any of Wirelet's functions. There may be none.
	WrittenAt(Change) (file string, line int)
	// Restore applies changes in one action of the given name, past any guard and
	// strictness. Going back it applies the old values, last change first;
	// otherwise it applies the new ones in order.
	Restore(ctx context.Context, action string, changes []Change, back bool)
	// Identity returns a number that is the same for values that hold or write the same, and most likely
	// another for others. It is good while the value is reachable, and zero for a type that is not store's.
	Identity(value any) uint64
	// FieldOf returns what a store.Field is part of, and where in that it is. For any other value it returns nil.
	FieldOf(value any) (source any, offset uintptr)
}

// A Read is one thing that a reaction is subscribed to.
type Read struct {
	// Source and Name are as in store.Change.
	Source any
	Name   string
	Origin Origin
	// Value is the present value, or the error of a computed value that panics.
	Value any
	// Reads is what a computed value read in turn. A value that is reached twice
	// lists them the first time.
	Reads []Read
}

// An Origin is where a value comes from, in the terms of the app's code.
type Origin struct {
	// File and Line are the app's call that made it, and Maker is what that called, such as "nav.Query".
	// They are known for a computed value and, in development mode, for any that a function made.
	File  string
	Line  int
	Maker string
	// Private says that it is Wirelet's own bookkeeping. The place and Name are then those of the value which it serves, if any.
	Private bool
	Name    string
	// Role goes before its name, if it is about the value of that name: "error of ".
	Role string
	// Loads says that it is the status of a loader.
	Loads bool
	// Durable says that its changes are stored.
	Durable bool
}

var offered any

// Offer is called by package store, when it is initialised.
func Offer[Reaction, Change any](access Access[Reaction, Change]) { offered = access }

// Store returns what store has offered. Only an importer of store can name the
// right parameters, and by then store has been initialised.
func Store[Reaction, Change any]() Access[Reaction, Change] {
	return offered.(Access[Reaction, Change])
}
