package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/jmoiron/sqlx"
	"modernc.org/sqlite"

	"github.com/wirelet/wirelet/store"
)

var (
	//go:embed schema.sql
	schema string
	//go:embed sample.sql
	sample string
)

// A database is plain SQL, made live by two calls: a read says Depend, and a write says Invalidate.
type database struct {
	*sqlx.DB
	changes store.DB
	secret  []byte
}

// SQLite's own lower is faster than fold, but knows only ASCII.
func init() {
	sqlite.MustRegisterDeterministicScalarFunction("fold", 1, func(_ *sqlite.FunctionContext, text []driver.Value) (driver.Value, error) {
		return strings.ToLower(fmt.Sprint(text[0])), nil
	})
}

// openDatabase gives a new file that many tickets.
func openDatabase(file string, tickets int) (*database, error) {
	db := &database{DB: sqlx.MustOpen("sqlite", "file:"+url.PathEscape(file)+"?_pragma=busy_timeout(10000)&_pragma=journal_mode(wal)")}
	db.SetMaxOpenConns(16)
	var version int
	err := db.Get(&version, "PRAGMA user_version")
	if err == nil && version == 0 {
		_, err = db.Exec(fmt.Sprintf("BEGIN; CREATE TEMP TABLE wanted AS SELECT %d AS count; %s %s COMMIT;", tickets, schema, sample))
	} else if version > 1 {
		err = errors.New("a newer version of this program wrote it")
	}
	if err == nil {
		err = db.Get(&db.secret, "SELECT secret FROM settings")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", file, err), db.Close())
	}
	return db, nil
}

// read runs a query. A loader that calls it runs again after each write under that name.
func read[T any](ctx context.Context, db *database, name, query string, arguments ...any) (rows []T, err error) {
	db.changes.Depend(ctx, name)
	err = db.SelectContext(ctx, &rows, query, arguments...)
	return rows, err
}

// write runs a statement, and has the pages that read under that name load again.
func (db *database) write(ctx context.Context, name, statement string, arguments ...any) error {
	if _, err := db.ExecContext(ctx, statement, arguments...); err != nil {
		return err
	}
	return db.changes.Invalidate(ctx, name)
}

// changed reports whether a statement found a row to change.
func changed(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	rows, err := result.RowsAffected()
	return rows > 0, err
}

// A list is a column that holds a JSON array.
type list[T any] []T

func (l *list[T]) Scan(column any) error { return json.Unmarshal(fmt.Appendf(nil, "%s", column), l) }

func (l list[T]) Value() (driver.Value, error) { return json.Marshal(l) }
