package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/wirelet/wirelet/store"
)

//go:embed schema.sql
var schema string

const pageSize = 8

var errEmailTaken = errors.New("another contact has this address")

// A contact is a row of the table, and the struct that the form edits.
type contact struct {
	Name      string `validate:"notblank,max=60"`
	Email     string `validate:"required,email,max=120"`
	Extension *int   `validate:"omitnil,gte=100,lte=9999"`
	Notes     string `validate:"max=500"`

	// The user cannot set these.
	ID       int64  `form:"-"`
	Version  int    `form:"-"`
	Editor   string `form:"-"`
	HasPhoto bool   `form:"-"`
}

// results are one page of a search.
type results struct {
	contacts           []contact
	total, page, pages int
}

// A database is plain SQL, made live by two calls: a read says Depend, and a write says Invalidate.
type database struct {
	*sql.DB
	changes store.DB
}

func openDatabase(file string) (*database, error) {
	db, err := sql.Open("sqlite", file+"?_pragma=busy_timeout(5000)&_pragma=journal_mode(wal)")
	if err != nil {
		return nil, err
	}
	var version int
	if err = db.QueryRow("PRAGMA user_version").Scan(&version); err == nil && version == 0 {
		_, err = db.Exec("BEGIN;" + schema + "COMMIT;")
	} else if version > 1 {
		err = errors.New("a newer version of this program wrote it")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", file, err), db.Close())
	}
	return &database{DB: db}, nil
}

const columns = "id, name, email, extension, notes, version, editor, photo IS NOT NULL"

func (c *contact) columns() []any {
	return []any{&c.ID, &c.Name, &c.Email, &c.Extension, &c.Notes, &c.Version, &c.Editor, &c.HasPhoto}
}

func (db *database) search(ctx context.Context, text string, page int) (r results, err error) {
	db.changes.Depend(ctx, "contacts")
	const matching = " FROM contacts WHERE instr(lower(concat_ws(' ', name, email, extension)), lower(trim(?)))"
	if err := db.QueryRowContext(ctx, "SELECT count(*)"+matching, text).Scan(&r.total); err != nil {
		return r, err
	}
	r.pages = max((r.total+pageSize-1)/pageSize, 1)
	r.page = min(max(page, 1), r.pages)
	rows, err := db.QueryContext(ctx, "SELECT "+columns+matching+" ORDER BY name COLLATE NOCASE, id LIMIT ? OFFSET ?",
		text, pageSize, (r.page-1)*pageSize)
	if err != nil {
		return r, err
	}
	defer rows.Close()
	for rows.Next() {
		var c contact
		if err := rows.Scan(c.columns()...); err != nil {
			return r, err
		}
		r.contacts = append(r.contacts, c)
	}
	return r, rows.Err()
}

// contact returns a stored contact or, for id 0, a new one.
func (db *database) contact(ctx context.Context, id int64) (c contact, err error) {
	if id != 0 {
		db.changes.Depend(ctx, "contacts")
		err = db.QueryRowContext(ctx, "SELECT "+columns+" FROM contacts WHERE id = ?", id).Scan(c.columns()...)
	}
	return c, err
}

func (db *database) photo(ctx context.Context, id string) (photo []byte, err error) {
	err = db.QueryRowContext(ctx, "SELECT photo FROM contacts WHERE id = ? AND photo IS NOT NULL", id).Scan(&photo)
	return photo, err
}

// save stores a contact. A nil photo keeps the one it has.
func (db *database) save(ctx context.Context, c contact, photo []byte) error {
	_, err := db.ExecContext(ctx, `
		INSERT INTO contacts (id, name, email, extension, notes, editor, photo)
		VALUES (nullif(?, 0), trim(?), ?, ?, ?, ?, nullif(?, x''))
		ON CONFLICT (id) DO UPDATE SET
			name = excluded.name, email = excluded.email, extension = excluded.extension, notes = excluded.notes,
			editor = excluded.editor, photo = coalesce(excluded.photo, photo), version = version + 1`,
		c.ID, c.Name, c.Email, c.Extension, c.Notes, c.Editor, photo)
	if failure, is := errors.AsType[*sqlite.Error](err); is && failure.Code() == sqlite3.SQLITE_CONSTRAINT_UNIQUE {
		return errEmailTaken
	} else if err != nil {
		return err
	}
	return db.changes.Invalidate(ctx, "contacts")
}

// digest is what is stored of a session's token, so that a copy of the file signs nobody in.
func digest(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}

func (db *database) startSession(ctx context.Context, user string) (token string, err error) {
	token = rand.Text()
	_, err = db.ExecContext(ctx, "INSERT INTO sessions VALUES (?, ?, unixepoch('now', '+30 days'))", digest(token), user)
	return token, err
}

// sessionUser returns "" unless the session is found.
func (db *database) sessionUser(ctx context.Context, token string) (user string) {
	_ = db.QueryRowContext(ctx, "SELECT user FROM sessions WHERE digest = ? AND expires > unixepoch()", digest(token)).Scan(&user)
	return user
}

func (db *database) deleteSessions(ctx context.Context, user string) error {
	_, err := db.ExecContext(ctx, "DELETE FROM sessions WHERE user = ? OR expires <= unixepoch()", user)
	return err
}
