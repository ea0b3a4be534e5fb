package virtual

import "testing"

func FuzzAReportIsRefusedOrWithinBounds(f *testing.F) {
	for _, seed := range []string{`[0,20,1,-1]`, `[5,1e3,0,7]`, `[-9223372036854775808,99999,2,9223372036854775807,-1,4,5]`, `[1,2,3,4]`, `{}`, `null`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		r, err := parseReport(payload)
		if err == nil && (r.first < 0 || r.first > maxIndex || r.count < leastCount || r.count > mostCount || r.edge > atEnd ||
			r.focused < -1 || r.focused > maxIndex || r.clue != nil && min(r.clue.index, r.clue.total) < 0) {
			t.Errorf("%s gives %+v", payload, r)
		}
	})
}
