package component

import (
	"net/http"

	"github.com/wirelet/wirelet/internal/engine"
)

// A Status is an error that decides the response, in place of the page, when a
// setup or a view returns it in the first render: return nil, component.Status(404).
// Later, on a live page, it is an error like any other. If it comes from a setup and no
// [Boundary] takes it, livewire's Config.ErrorPage shows in the component's place.
type Status int //nolint:errname // it is written as the status that it is

func (s Status) Error() string { return s.Unwrap().Error() }

// Unwrap lets the server find the status in a wrapped error.
func (s Status) Unwrap() error {
	if s < 400 || s > 599 {
		s = http.StatusInternalServerError
	}
	return &engine.ResponseError{Status: int(s)}
}

// Redirect returns an error that sends the browser to another URL, with a full
// load. Return it from a setup or a handler. An address that is neither relative,
// http nor https is refused: the error then says so, and goes nowhere.
func Redirect(address string) error {
	if err := engine.CheckTarget(address); err != nil {
		return err
	}
	if address == "" {
		address = "?"
	}
	return &engine.ResponseError{Status: http.StatusSeeOther, Location: address}
}
