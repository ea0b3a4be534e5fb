package client

import "github.com/wirelet/wirelet/internal/wire"

// focusError takes a form's id.
func (c *Client) focusError(with call) { c.tab.FocusError(with.text(0)) }

// clearFields takes a form's id, and then the names of fields.
func (c *Client) clearFields(with call) { c.tab.ClearFields(with.text(0), with.texts()[1:]) }

// notifyOfSubmit takes the reason and the text for a submit that failed after
// waiting for its files. Its event was acknowledged earlier, and cannot be rejected.
func (c *Client) notifyOfSubmit(with call) { c.notify(wire.Reason(with.text(0)), with.text(1)) }
