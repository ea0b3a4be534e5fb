package main

import (
	"database/sql"
	"encoding/csv"
	"errors"
	"log/slog"
	"mime"
	"net/http"
	"regexp"
	"strconv"
	"time"
)

// export sends the tickets that a listing shows, with the same parameters, as CSV.
func (l listing) export(w http.ResponseWriter, r *http.Request, u user) {
	query, arguments := l.query(u, filter{r.FormValue("q"), r.FormValue("desk"), r.FormValue("status"), r.FormValue("sort")})
	var rows []row // read at once, so that a slow download holds no connection to the database
	if !found(w, r, u.db.SelectContext(r.Context(), &rows, rowColumns+query, arguments...)) {
		return
	}
	attach(w, l.name+".csv", "text/csv; charset=utf-8")
	_, _ = w.Write([]byte("\uFEFF")) // it tells Excel the encoding; a write fails only if the browser has gone
	out := csv.NewWriter(w)
	defer out.Flush()
	_ = out.Write([]string{"Number", "Subject", "Status", "Desk", "Assignee", "Opened (UTC)"})
	for _, t := range rows {
		_ = out.Write([]string{strconv.Itoa(t.ID), asText(t.Subject), t.Status, t.Desk, t.Assignee, time.Unix(t.Created, 0).UTC().Format(time.DateTime)})
	}
}

var (
	// A spreadsheet may take a cell for a formula, a number, a truth value or a date such as "May 5".
	notText = regexp.MustCompile(`(?i)^(\PL|(true|false)\s*$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\pL*\W*\d)`)
	// Where cells are split at semicolons or tabs, a formula can also start in the middle.
	innerFormula = regexp.MustCompile(`([;\t\r\n])([\s"]*[-=+@－＝＋＠])`)
)

// asText puts an apostrophe wherever a spreadsheet might start to interpret a user's text.
func asText(cell string) string {
	return either(notText.MatchString(cell), "'", "") + innerFormula.ReplaceAllString(cell, "$1'$2")
}

// download sends an attachment. Its content is a user's, so the browser is to save it and never show it.
func download(w http.ResponseWriter, r *http.Request, u user) {
	var name string
	var content []byte
	if found(w, r, u.db.QueryRowContext(r.Context(), "SELECT name, content FROM attachments WHERE id = ?", r.PathValue("id")).Scan(&name, &content)) {
		attach(w, name, "application/octet-stream")
		_, _ = w.Write(content)
	}
}

func attach(w http.ResponseWriter, name, kind string) {
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	w.Header().Set("Content-Type", kind)
	w.Header().Set("Cache-Control", "private, no-store")
}

// found reports whether a query has succeeded, and otherwise answers with an error page.
func found(w http.ResponseWriter, r *http.Request, err error) bool {
	if errors.Is(err, sql.ErrNoRows) {
		fail(w, r, http.StatusNotFound)
	} else if err != nil {
		slog.Error("preparing a download", "error", err)
		fail(w, r, http.StatusInternalServerError)
	}
	return err == nil
}
