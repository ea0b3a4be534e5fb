package main

import (
	"errors"
	"strings"

	"github.com/go-playground/validator/v10"
	"github.com/go-playground/validator/v10/non-standard/validators"

	"github.com/wirelet/wirelet/component/form"
)

var rules = func() *validator.Validate {
	v := validator.New(validator.WithRequiredStructEnabled())
	if err := v.RegisterValidation("notblank", validators.NotBlank); err != nil {
		panic(err)
	}
	return v
}()

// validate plugs go-playground/validator into a form over any struct.
func validate[T any](value T) form.Errors {
	failures, _ := errors.AsType[validator.ValidationErrors](rules.Struct(value))
	problems := form.Errors{}
	for _, failure := range failures {
		_, name, _ := strings.Cut(failure.Namespace(), ".") // after the struct's own name
		problems[name] = message(failure)
	}
	return problems
}

func message(failure validator.FieldError) string {
	switch failure.Tag() {
	case "required", "notblank":
		return "Fill this in."
	case "email":
		return "Enter an address like desk@example.com."
	case "max":
		return "Use at most " + failure.Param() + " characters."
	case "gte":
		return "Enter " + failure.Param() + " or more."
	case "lte":
		return "Enter " + failure.Param() + " or less."
	}
	return "Check this."
}
