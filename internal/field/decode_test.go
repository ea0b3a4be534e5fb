package field

import (
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"strings"
	"testing"
)

type (
	address struct {
		City string
		Zip  int
	}
	item struct {
		Name string
		Done bool
		Sub  []item
	}
	audit struct{ Note, Name string }
	Extra struct{ Rank int }
	order struct {
		audit
		*Extra
		Name    string
		Count   int    `form:"n"`
		Dotted  string `form:"a.b"`
		Secret  string `form:"-"`
		Gift    bool
		Limit   *float64
		Tags    []string
		Address address
		Billing *address
		Items   []item
		Next    *order
	}
)

func decode(t *testing.T, dst any, query string) Errors {
	t.Helper()
	values, err := url.ParseQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	var fields Errors
	if err := Decode(dst, values); err != nil && !errors.As(err, &fields) {
		t.Fatal(err)
	}
	return fields
}

func TestAPlainPostFillsAStructAndEncodeIsItsInverse(t *testing.T) {
	var got, again order
	errs := decode(t, &got, "NAME=a&n=2&a.b=c&secret=x&-=x&gift=false&gift=on&limit=1,5&tags[]=x&tags[]=y&note=hi&rank=3"+
		"&address.city=Oslo&billing.city=&billing.zip=&items[0].name=p&items[2].done=on&items[2].sub[0].name=q&unknown=1&next.unknown=1")
	want := order{
		audit: audit{Note: "hi"}, Extra: &Extra{3}, Name: "a", Count: 2, Dotted: "c", Gift: true, Limit: new(1.5),
		Tags: []string{"x", "y"}, Address: address{City: "Oslo"},
		Items: []item{{Name: "p"}, {}, {Done: true, Sub: []item{{Name: "q"}}}},
	}
	if errs != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, %v", got, errs)
	}
	if err := Decode(&again, Encode(want)); err != nil || !reflect.DeepEqual(again, want) {
		t.Fatalf("%v gave %+v, %v", Encode(want), again, err)
	}
	want.Next = &want
	if n := len(Encode(&want)); n > 100 {
		t.Fatalf("a cycle gave %d names", n)
	}
}

func TestGoodFieldsAreSetBesideBadOnes(t *testing.T) {
	got := order{Count: 9}
	errs := decode(t, &got, "name=a&n=&Address.Zip=x&address.city=Oslo")
	if want := (Errors{"n": "Enter a number.", "Address.Zip": "Enter a number."}); !reflect.DeepEqual(errs, want) {
		t.Errorf("errors = %v", errs)
	}
	if got.Name != "a" || got.Count != 9 || got.Address.City != "Oslo" {
		t.Errorf("got %+v", got)
	}
}

func TestAbsenceClearsOnlyWhatBrowsersLeaveOut(t *testing.T) {
	got := order{Name: "a", Count: 9, Gift: true, Tags: []string{"x"}, Limit: new(1.0)}
	decode(t, &got, "")
	if want := (order{Name: "a", Count: 9, Limit: new(1.0)}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestDecodeNeverWritesThroughToASharedValue(t *testing.T) {
	build := func() order {
		return order{Extra: &Extra{1}, Limit: new(1.0), Tags: []string{"x"}, Billing: &address{City: "x"}, Items: []item{{Name: "x"}}}
	}
	shared := build()
	draft := shared
	decode(t, &draft, "rank=2&limit=2&tags=y&billing.city=y&items[0].name=y")
	if !reflect.DeepEqual(shared, build()) || draft.Rank != 2 || draft.Billing.City != "y" {
		t.Errorf("shared = %+v, draft = %+v", shared, draft)
	}
}

func rows(items []item) int {
	n := len(items)
	for _, i := range items {
		n += rows(i.Sub)
	}
	return n
}

func TestHugeIndexesAndDepthsAreRefused(t *testing.T) {
	for _, name := range []string{"items[999999999].name", "tags[99999999999999999999999]", strings.Repeat("next.", 1e4) + "name"} {
		var got order
		if errs := decode(t, &got, name+"=x"); errs[name] == "" || !reflect.DeepEqual(got, order{}) {
			t.Errorf("%.30s gave %+v, %v", name, got, errs)
		}
	}
	var query []string
	for i := range 100 {
		query = append(query, fmt.Sprintf("items[%d].sub[900].name=x", i))
	}
	var got order
	if errs := decode(t, &got, strings.Join(query, "&")); len(errs) != 99 || rows(got.Items) > 200+maxGaps {
		t.Errorf("many modest indexes gave %d rows and %d errors", rows(got.Items), len(errs))
	}
}

func TestAMistakeInTheTypeIsNotShownAsAFieldError(t *testing.T) {
	var fields Errors
	for _, dst := range []any{order{}, new(1), &struct{ M map[string]int }{}} {
		if err := Decode(dst, url.Values{"m": {"1"}}); err == nil || errors.As(err, &fields) {
			t.Errorf("%T: %v", dst, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add("name=a&items[1].sub[2].done=on&tags[]=x&next.billing.zip=1&limit=1,5&tags[3]=y")
	f.Fuzz(func(t *testing.T, query string) {
		values, _ := url.ParseQuery(query)
		var got order
		var fields Errors
		if err := Decode(&got, values); err != nil && !errors.As(err, &fields) {
			t.Fatal(err)
		}
		for name := range fields {
			if !values.Has(name) {
				t.Fatalf("an error for %q, which was not posted", name)
			}
		}
		if n := rows(got.Items) + len(got.Tags); n > len(query)+maxGaps {
			t.Fatalf("%d bytes made %d rows", len(query), n)
		}
	})
}
