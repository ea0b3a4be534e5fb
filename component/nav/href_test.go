package nav_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
)

func TestALinksAddressFollowsTheURLAndKeepsTextAsText(t *testing.T) {
	const typed = `a&page=9#"><b> é+%`
	const spelled = "q=a%26page%3D9%23%22%3E%3Cb%3E+%C3%A9%2B%25"
	page := open(t, "/?other=a;b&page=2", func(ctx context.Context) (func(context.Context) any, on.Handler) {
		q, number := nav.Query(ctx, "q", ""), nav.Query(ctx, "page", 1)
		return func(ctx context.Context) any { return nav.Href(ctx, "page", number.Get(ctx)-1) + " " + q.Get(ctx) },
			func(ctx context.Context) error {
				return nav.Push(ctx, nav.Href(ctx, "q", typed, "page", 5, "other", nil))
			}
	})
	page.ExpectText("button", "?other=a%3Bb")
	page.Click("button")
	page.ExpectURL("/?page=5&" + spelled)
	page.ExpectText("button", "?page=4&"+spelled+" "+typed)
	page.Back()
	page.ExpectText("button", "?other=a%3Bb")
}

func TestAnAddressTellsNothingFromTheFallbackAndNamesMistakes(t *testing.T) {
	page := open(t, "/?size=4", func(ctx context.Context) (func(context.Context) any, on.Handler) {
		nav.Query(ctx, "size", []int{1})
		for want, more := range map[string][]any{"in pairs": {"b"}, "comes 2": {2, 3}, "cannot hold a struct": {"b", struct{}{}}} {
			func() {
				defer func() {
					if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
						t.Errorf("%v: got %s, want %q", more, got, want)
					}
				}()
				nav.Href(ctx, "a", 1, more...)
			}()
		}
		return func(ctx context.Context) any {
			return []string{nav.Href(ctx, "size", []int{2, 3}), nav.Href(ctx, "size", []int{}), nav.Href(ctx, "size", []int{1})}
		}, func(context.Context) error { return nil }
	})
	page.ExpectText("button", "[?size=2&size=3 ?size= ?]")
}

func TestParametersThatReplaceAndPushAreOneNewEntryInAnyOrder(t *testing.T) {
	for _, order := range []string{"q page", "page q", "page replace"} {
		page := open(t, "/?q=old", func(ctx context.Context) (func(context.Context) any, on.Handler) {
			q, number := nav.Query(ctx, "q", ""), nav.Query(ctx, "page", 1, nav.Pushing())
			return func(ctx context.Context) any { return q.Get(ctx) }, func(ctx context.Context) (err error) {
				for write := range strings.FieldsSeq(order) {
					switch write {
					case "q":
						q.Set(ctx, "new")
					case "page":
						number.Set(ctx, 2)
					default:
						err = nav.Replace(ctx, nav.Href(ctx, "q", "new"))
					}
				}
				return err
			}
		})
		page.Click("button")
		page.ExpectURL("/?page=2&q=new")
		page.Back()
		page.ExpectURL("/?q=old")
		page.ExpectText("button", "old")
	}
}
