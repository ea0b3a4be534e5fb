// Package network tests pages in a browser that has no websocket, or no script.
package network
