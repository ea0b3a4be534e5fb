// Package forms tests packages form and upload in a browser.
package forms
