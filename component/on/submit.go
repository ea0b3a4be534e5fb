package on

import (
	"context"
	"errors"
	"net/url"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/internal/webform"
)

// Submit runs h with what a plain post of the form would carry, decoded into a
// struct by its form tags, or as it is if T is url.Values. If a field does not
// parse, h does not run and the page says why; package form shows such errors
// beside their fields.
//
// Until the server has answered, and by the second click of a double click,
// submitting again does nothing unless the user has edited the form or picks
// a button with another name or value.
func Submit[T any](ctx context.Context, h func(context.Context, T) error, options ...Option) templ.Attributer {
	return listen(ctx, "submit;send=form;prevent", submitting[T](h), options)
}

type submitting[T any] func(context.Context, T) error

func (h submitting[T]) Handle(ctx context.Context, payload []byte) error {
	pairs, err := decode[[][2]string](payload)
	if err != nil {
		return err
	}
	values := url.Values{}
	for _, pair := range pairs {
		if pair[0] != webform.FileField {
			values.Add(pair[0], pair[1])
		}
	}
	var fields T
	if raw, is := any(&fields).(*url.Values); is {
		*raw = values
	} else if err := field.Decode(&fields, values); err != nil {
		if _, theUsers := errors.AsType[field.Errors](err); theUsers {
			return engine.InvalidError{Err: err}
		}
		return err
	}
	return h(ctx, fields)
}
