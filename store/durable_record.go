package store

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"time"
)

// recordFormat is the version of the envelope.
const recordFormat = 1

// An envelope is a record's data as it is stored.
type envelope struct {
	Format  int             `json:"format"`
	Version int             `json:"version"` // of the app's type: the number of its migrations
	Created time.Time       `json:"created"` // orders a collection
	Value   json.RawMessage `json:"value"`
}

// A DurableOption adjusts a [Durable] or a [Collection].
type DurableOption struct{ apply func(*durableSettings) }

type durableSettings struct {
	migrations []func([]byte) ([]byte, error)
}

// Migrate adds a step to the history of a stored type: step turns a value's
// JSON as it was into what it is now. Give one Migrate for each change, oldest
// first, and never remove one, since their number is the type's version.
//
// An old record is migrated whenever it is read, and stored in the new form
// when it is next written. A record from a later version is undecodable, which
// keeps the old build from spoiling it during a deploy.
func Migrate(step func(old []byte) ([]byte, error)) DurableOption {
	if step == nil {
		panic("store: Migrate needs a function")
	}
	return DurableOption{func(s *durableSettings) { s.migrations = append(s.migrations, step) }}
}

// A codec turns values into records' data and back.
type codec[T any] struct{ durableSettings }

func newCodec[T any](options []DurableOption) (c codec[T]) {
	if t := reflect.TypeFor[T](); storesNothing(t) {
		panic(fmt.Errorf("store: %v has no exported field, so JSON would keep nothing of it (%s): export its fields", t, here()))
	}
	for _, o := range options {
		if o.apply != nil {
			o.apply(&c.durableSettings)
		}
	}
	return c
}

func storesNothing(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || t.NumField() == 0 {
		return false
	}
	for i := range t.NumField() {
		if f := t.Field(i); f.IsExported() || f.Anonymous {
			return false
		}
	}
	p := reflect.PointerTo(t)
	return !p.Implements(reflect.TypeFor[json.Marshaler]()) && !p.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

func (c *codec[T]) encode(v T, created time.Time) ([]byte, error) {
	value, err := json.Marshal(&v)
	var data []byte
	if err == nil {
		data, err = json.Marshal(envelope{recordFormat, len(c.migrations), created, value})
	}
	if err == nil {
		// What cannot be read back could never be replaced either.
		_, _, err = c.unpack(data)
	}
	if err != nil {
		return nil, fmt.Errorf("store: cannot store this %v: %w", reflect.TypeFor[T](), err)
	}
	return data, nil
}

func (c *codec[T]) decode(r Record) (v T, created time.Time, err error) {
	if v, created, err = c.unpack(r.Data); err != nil {
		err = fmt.Errorf("store: record %q of %q %w as %v, and is left as it is: %w",
			r.Key, r.Collection, ErrUndecodable, reflect.TypeFor[T](), err)
	}
	return v, created, err
}

func (c *codec[T]) unpack(data []byte) (v T, created time.Time, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = caught(p, "a migration or an Unmarshal method")
		}
	}()
	var e envelope
	if err := json.Unmarshal(data, &e); err != nil {
		return v, created, err
	}
	switch {
	case e.Format > recordFormat:
		return v, created, fmt.Errorf("it is in format %d, from a newer Wirelet", e.Format)
	case e.Format < 1 || e.Version < 0:
		return v, created, errors.New("it was not written by Wirelet")
	case e.Version > len(c.migrations):
		return v, created, fmt.Errorf("it is at version %d, and this build's migrations end at %d", e.Version, len(c.migrations))
	}
	for version := e.Version; version < len(c.migrations); version++ {
		if e.Value, err = c.migrations[version](e.Value); err != nil {
			return v, created, fmt.Errorf("migration %d: %w", version+1, err)
		}
	}
	err = json.Unmarshal(e.Value, &v)
	return v, e.Created, err
}

func copyOf[T any](v T) (duplicate T, err error) {
	data, err := json.Marshal(&v)
	if err == nil {
		err = json.Unmarshal(data, &duplicate)
	}
	if err != nil {
		err = fmt.Errorf("store: cannot store this %v: %w", reflect.TypeFor[T](), err)
	}
	return duplicate, err
}

// A recordReader is a codec of any type.
type recordReader interface {
	schema() schema
	read(Record) (v any, created time.Time, err error)
	// slice returns the values of records as a []T.
	slice(records []*decoded) any
}

// A schema is the same for codecs that read records alike.
type schema struct {
	typ     reflect.Type
	version int
}

func (c *codec[T]) schema() schema { return schema{reflect.TypeFor[T](), len(c.migrations)} }

func (c *codec[T]) read(r Record) (any, time.Time, error) { return c.decode(r) }

func (c *codec[T]) slice(records []*decoded) any {
	values := make([]T, len(records))
	for i, r := range records {
		values[i] = as[T](r.value)
	}
	return values
}

func valuesOf[T any](c *contents) []T { return as[[]T](c.values) }
