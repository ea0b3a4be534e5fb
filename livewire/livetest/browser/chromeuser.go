package browser

import (
	"context"
	"fmt"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// chromeEngine is the driver for Chrome and Chromium.
type chromeEngine struct{}

// A chromeUser is a browser context in the shared browser.
type chromeUser struct {
	browser context.Context
	id      cdp.BrowserContextID
}

func (chromeEngine) NewUser() (driver.User, error) {
	browser, err := chrome()
	if err != nil {
		return nil, err
	}
	created, err := chromedp.CallBrowser(browser, target.CreateBrowserContext, target.CreateBrowserContextParams{})
	if err != nil {
		return nil, fmt.Errorf("create a user: %w", err)
	}
	return chromeUser{browser, created.BrowserContextID}, nil
}

func (u chromeUser) NewTab(setup driver.Setup) (driver.Tab, error) {
	t := &chromeTab{setup: setup}
	t.ctx, t.cancel = chromedp.NewContext(u.browser, chromedp.WithExistingBrowserContext(u.id), chromedp.WithListener(t.hear))
	if err := t.prepare(); err != nil {
		t.cancel()
		return nil, err
	}
	return t, nil
}

func (u chromeUser) Close() error {
	ctx, cancel := context.WithTimeout(u.browser, defaults().timeout)
	defer cancel()
	_, err := chromedp.CallBrowser(ctx, target.DisposeBrowserContext, target.DisposeBrowserContextParams{BrowserContextID: u.id})
	return err
}
