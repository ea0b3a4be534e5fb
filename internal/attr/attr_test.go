package attr

import (
	"encoding/json"
	"net"
	"reflect"
	"testing"
)

type props struct {
	Step   int      `attr:"step"`
	Open   bool     `attr:"open"`
	Tags   []string `attr:"tags"`
	Limit  *float64 `attr:"limit"`
	Secret string
}

func fieldsOf(t testing.TB) []Field {
	fields, err := Fields(reflect.TypeFor[props]())
	if err != nil || len(fields) != 4 {
		t.Fatalf("got %v, %v", fields, err)
	}
	return fields
}

func TestAnAttributeAndAPropertyGiveTheSameProp(t *testing.T) {
	limit := 1.5
	want := props{Step: 2, Open: true, Tags: []string{"a"}, Limit: &limit}
	for _, given := range [][]string{{`" 2 "`, `""`, `"[\"a\"]"`, `"1,5"`}, {`2`, `true`, `["a"]`, `1.5`}} {
		shared := []string{"first"}
		got := props{Tags: shared}
		for i, f := range fieldsOf(t) {
			if err := f.Set(reflect.ValueOf(&got).Elem(), json.RawMessage(given[i])); err != nil {
				t.Error(err)
			}
		}
		if !reflect.DeepEqual(got, want) || shared[0] != "first" {
			t.Errorf("%v gave %+v, and left %v", given, got, shared)
		}
	}
}

func FuzzSet(f *testing.F) {
	f.Add(uint8(0), `"many"`)
	f.Add(uint8(2), `{"Secret":"x"}`)
	f.Fuzz(func(t *testing.T, which uint8, given string) {
		var got props
		err := fieldsOf(t)[which%4].Set(reflect.ValueOf(&got).Elem(), json.RawMessage(given))
		if got.Secret != "" || err != nil && !reflect.ValueOf(got).IsZero() {
			t.Errorf("%s gave %+v, %v", given, got, err)
		}
	})
}

func TestAPropComesBackFromItsAttribute(t *testing.T) {
	type odd struct {
		Address net.IP    `attr:"address"`
		Sizes   *[]string `attr:"sizes"`
	}
	want := odd{net.IPv6loopback, &[]string{"s", "m"}}
	fields, _ := Fields(reflect.TypeFor[odd]())
	var got odd
	for i, text := range []string{"::1", `["s","m"]`} {
		if shown := fields[i].Format(reflect.ValueOf(want)); shown != text {
			t.Errorf("%s is %v, want %s", fields[i].Name, shown, text)
		}
		given, _ := json.Marshal(text)
		if err := fields[i].Set(reflect.ValueOf(&got).Elem(), given); err != nil {
			t.Error(err)
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
