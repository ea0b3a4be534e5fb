// Package layouts tests links between pages, persistent components, flashes, head tags and
// error pages. Each test runs with both test kits, which must agree.
package layouts
