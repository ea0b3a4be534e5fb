// Package routers tests Mount under other people's routers and templates.
package routers
