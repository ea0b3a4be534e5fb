package wire

import (
	"encoding/json"
	"reflect"
	"testing"
)

const random = "0123456789abcdef0123456789abcdef"

func TestParseReadsEachKindAndRefusesTheRest(t *testing.T) {
	for text, want := range map[string]Message{
		`[0,7]`:                             {Kind: Confirm, Patch: 7},
		`[4,7,2]`:                           {Kind: Lost, Patch: 7, Count: 2},
		`[3,7,3,31,1,"` + random + `"]`:     {Kind: Event, Patch: 7, Number: 3, Node: 31, Listener: 1, Random: random},
		`[3,7,3,31,1,"` + random + `",[1]]`: {Kind: Event, Patch: 7, Number: 3, Node: 31, Listener: 1, Random: random, Payload: []byte(`[1]`)},
		`[5,7,2]`:                           {Kind: Follow, Patch: 7, Number: 2},
		`[6,7,2]`:                           {Kind: Abandon, Patch: 7, Number: 2},
		`[2,7,31]`:                          {Kind: Repair, Patch: 7, Node: 31},
		`[1,7,3,31,1]`:                      {Kind: Event, Patch: 7, Number: 3, Node: 31, Listener: 1},
		`[1,7,3,31,0,["a,]"]]`:              {Kind: Event, Patch: 7, Number: 3, Node: 31, Payload: []byte(`["a,]"]`)},
	} {
		if got, err := Parse([]byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("Parse(%s) = %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{
		``, `[]`, `[0]`, `[0,1,2]`, `[0,1,]`, `[3,1]`, `[1,0,0,1,0]`, `[1,0,1,1,0,]`, `[1,0,1,1,0,{]`,
		`[1,0,1,1,0,1,2]`, `[0,-1]`, `[0,99999999999999999999]`, `{"a":1}`,
		`[3,7,3,31,1]`, `[3,7,3,31,1,"ab"]`, `[3,7,3,31,1,"G` + random[1:] + `"]`, `[3,7,3,31,1,"` + random + `",]`, `[4,7]`, `[5,7]`, `[6,7,2,1]`,
	} {
		if got, err := Parse([]byte(text)); err == nil {
			t.Errorf("Parse(%s) = %+v, want an error", text, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`[1,7,3,31,0,["a"]]`))
	f.Add([]byte(`[0,7]`))
	f.Add([]byte(`[3,7,3,31,0,"` + random + `",1]`))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse(data)
		if err == nil && (m.Listener < 0 || len(m.Payload) > 0 && !json.Valid(m.Payload)) {
			t.Errorf("Parse(%q) = %+v", data, m)
		}
	})
}

func FuzzQuotedTextIsThatText(f *testing.F) {
	f.Add("a\"\\\n\x01<é😀\xff")
	f.Fuzz(func(t *testing.T, text string) {
		var got string
		if err := json.Unmarshal(AppendQuoted(nil, text), &got); err != nil || got != string([]rune(text)) {
			t.Errorf("%q came back as %q, %v", text, got, err)
		}
	})
}
