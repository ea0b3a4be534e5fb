package upload

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
)

const (
	csvType, jsonType  = "text/csv", "application/json"
	xlsxType, odsType  = officeXML + "spreadsheetml.sheet", openDocument + "spreadsheet"
	xlsType, plainType = "application/vnd.ms-excel", "text/plain"
)

// archive takes the names and contents of its parts, in pairs.
func archive(parts ...string) string {
	var buffer bytes.Buffer
	w := zip.NewWriter(&buffer)
	for part := range slices.Chunk(parts, 2) {
		file, _ := w.Create(part[0])
		io.WriteString(file, part[1])
	}
	w.Close()
	return buffer.String()
}

func wide(text string) string { return strings.Join(strings.Split(text, ""), "\x00") + "\x00" }

// upload sends a whole file, and returns it as the page then has it.
func (r *rig) upload(name, content string) File {
	r.offer(name, int64(len(content)))
	for offset := 0; r.post(name, offset, strings.NewReader(content[offset:min(offset+pieceBytes, len(content))])) == http.StatusAccepted; {
		offset += pieceBytes
	}
	return r.Get(r.t.Context())[0]
}

func TestAFormatIsCheckedAsFarAsItsContentShows(t *testing.T) {
	const refused = ""
	workbook, document := archive("[Content_Types].xml", "", "xl/workbook.xml", ""), archive("word/document.xml", "")
	data := []string{csvType, jsonType, xlsxType, odsType, xlsType}
	others := strings.Fields(`application/xml image/svg+xml application/x-ndjson text/vcard text/calendar application/rtf
		application/epub+zip image/heic image/tiff`)
	long := "[" + strings.Repeat(`{"a": "b"},`, 150_000) + "0]"
	for i, c := range []struct {
		types               []string
		name, content, want string
	}{
		{data, "a.csv", "name,city\nAda,Paris\n", csvType},
		{data, "export", "\ufeffsep=;\r\nname;city\r\n\r\nZo\xeb;\"K\xf6ln\r\n\x1a", csvType},
		{data, "a.csv", "\xff\xfe" + wide("name\tcity\r\n"), csvType},
		{data, "a.csv", wide("name,city\n"), csvType},
		{data, "a.csv", "[id],[name]\n1,Ada\n", csvType},
		{data, "a.csv", "<18,adult\n1,2\n", csvType},
		{data, "a.csv", "BMI\n21\n", csvType},
		{data, "a.csv", "42", csvType},
		{data, "a.csv", "", csvType},
		{data, "a.csv", "<html><p>Sign in</html>", refused},
		{data, "a.csv", "\ufeff<!DOCTYPE html><p>Sign in", refused},
		{data, "a.csv", `<svg xmlns="http://www.w3.org/2000/svg"></svg>`, refused},
		{data, "a.csv", "\x7fELF\x02\x01\x01\x00", refused},
		{data, "a.csv", strings.Repeat("a,b\n", 500) + "\x00\x01", refused},
		{data, "a.csv", workbook, xlsxType},
		{data, "a.csv", `{"a": 1}`, jsonType},
		{[]string{csvType}, "a.csv", `{"a": 1}`, refused},
		{[]string{csvType}, "a.csv", workbook, refused},

		{[]string{jsonType}, "a.json", "\ufeff [1, {\"a\": null}]\r\n", jsonType},
		{[]string{jsonType}, "a.json", "\xff\xfe" + wide(`{"a": 1}`), jsonType},
		{[]string{jsonType}, "a.json", long, jsonType},
		{[]string{jsonType}, "a.json", "[0]" + long, refused},
		{[]string{jsonType}, "a.json", `{"a": 1`, refused},
		{[]string{jsonType}, "a.json", "a,b\n", refused},
		{[]string{jsonType}, "a.json", "", refused},

		{data, "a.xlsx", workbook, xlsxType},
		{data, "a.xlsx", workbook[:len(workbook)-30], refused},
		{data, "a.xlsx", document, refused},
		{data, "a.ods", archive("mimetype", odsType), odsType},
		{data, "a.ods", archive("mimetype", openDocument+"text"), refused},
		{data, "a.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00", xlsType},

		{others, "a", "<?xml version='1.0' encoding='ISO-8859-1'?>\n<!-- K\xf6ln --><a b='Zo\xeb'/>", "application/xml"},
		{others, "a", "\xff\xfe" + wide(`<?xml version="1.0" encoding="UTF-16"?><a/>`), "application/xml"},
		{others, "a", "<table><row/></table>", "application/xml"},
		{others, "a", `<!-- drawn --><!DOCTYPE svg [<!ENTITY ns "x">]><svg xmlns="&ns;"/>`, "image/svg+xml"},
		{others, "a.xml", "<!DOCTYPE html><html><p>Sign in", refused},
		{others, "a.xml", "a <b>", refused},
		{others, "a", "{\"a\": 1}\r\n{\"a\": 2}\r\n", "application/x-ndjson"},
		{others, "a", "\ufeffbegin:vcard\r\n", "text/vcard"},
		{others, "a", "BEGIN:VCALENDAR\r\n", "text/calendar"},
		{others, "a", `{\rtf1\ansi a}`, "application/rtf"},
		{others, "a", archive("mimetype", "application/epub+zip"), "application/epub+zip"},
		{others, "a", "\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1heic", "image/heic"},
		{others, "a", "II*\x00\x08\x00\x00\x00", "image/tiff"},
		{others, "a.heic", "\x7fELF\x02\x01\x01\x00", refused},
		{[]string{xlsType, "application/msword"}, "a.doc", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00", "application/msword"},
		{[]string{"application/vnd.ms-excel.sheet.macroEnabled.12"}, "a.xlsm", workbook, "application/vnd.ms-excel.sheet.macroenabled.12"},
		{[]string{csvType, "application/yaml"}, "a.YML", "a: 1\n", "application/yaml"},
		{[]string{"text/markdown"}, "a.md", "<p align=center>Hi</p>\n\n# Title\n", "text/markdown"},
		{[]string{"text/markdown"}, "a.md", "\x7fELF\x02\x01\x01\x00", refused},

		// A format that Types does not name is what it has always been.
		{nil, "a.csv", "a,b\n", plainType},
		{[]string{"text/*"}, "a.csv", "a,b\n", plainType},
		{[]string{"image/*"}, "a.svg", "<svg/>", refused},
		{[]string{"application/*"}, "a.json", "{}", refused},
		{[]string{"application/zip"}, "a.xlsx", workbook, "application/zip"},
		{[]string{plainType, csvType}, "A.CSV", "a,b\n", csvType},
		{[]string{plainType, csvType}, "a.txt", "a,b\n", plainType},
	} {
		t.Run(fmt.Sprint(i, c.name), func(t *testing.T) {
			r := newRig(t, Config{Types: c.types})
			file := r.upload(c.name, c.content)
			if c.want == refused {
				if r.expect(file.Problem); file.Problem != r.config.wrongType() && !strings.HasPrefix(file.Problem, "The file is not valid ") {
					t.Errorf("%.40q is %s, with the problem %q", c.content, file.Type, file.Problem)
				}
			} else if r.expect(c.content); file.Type != c.want {
				t.Errorf("%.40q is %s, want %s", c.content, file.Type, c.want)
			}
		})
	}
}

func TestAFormatGoesByItsExtensionInThePickerAndTheProblem(t *testing.T) {
	c := Config{Types: []string{"TEXT/CSV", xlsxType, "image/*"}}.complete()
	if got, want := c.accept()+" "+c.wrongType(), "text/csv,.csv,"+xlsxType+",.xlsx,image/* The file is of the wrong type. Allowed: CSV, XLSX, image."; got != want {
		t.Errorf("got %s", got)
	}
}

func TestABrokenFileIsNotCalledTheWrongTypeAndItsMistakeIsNamed(t *testing.T) {
	for _, c := range []struct{ mediaType, name, content, want string }{
		{jsonType, "a.json", "[1,]", "JSON. Line 1: invalid character ']' looking for beginning of value."},
		{jsonType, "a.json", "[\r\n1,\r\nNaN]", "JSON. Line 3: invalid character 'N' looking for beginning of value."},
		{jsonType, "a.json", "[\n1", "JSON. Line 2: unexpected end of JSON input."},
		{jsonType, "a.json", "", "JSON. It is empty."},
		{"application/x-ndjson", "a.jsonl", "[\n1]", "NDJSON. Its first line is not JSON by itself."},
		{csvType, "a.csv", "a,b\n1,\x002\n", "CSV. Line 2 has the control character U+0000, which is not text."},
		{xlsxType, "a.xlsx", archive("word/document.xml", ""), "XLSX. It has a mistake in it, or is of another type."},
	} {
		t.Run(c.want, func(t *testing.T) {
			r := newRig(t, Config{Types: []string{c.mediaType}})
			r.upload(c.name, c.content)
			r.expect("The file is not valid " + c.want)
		})
	}
}

func FuzzAFileGetsOnlyATypeThatIsNamed(f *testing.F) {
	for _, content := range []string{"a,b\n", "\xff\xfe[\x00]\x00", "\x00[", "<?xml?><a/>", archive("mimetype", odsType), archive("xl/workbook.xml", "")} {
		f.Add(content)
	}
	var c Config
	for _, format := range formats {
		c.Types = append(c.Types, format.mediaType)
	}
	f.Fuzz(func(t *testing.T, content string) {
		file := File{Name: "a", Type: typeOf([]byte(content[:min(len(content), sniffBytes)]))}
		whole := io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))
		c.misfit("a.json", whole)
		if got := c.finalType(file, whole); got != "" && !slices.Contains(c.Types, got) {
			t.Errorf("it is %s", got)
		}
	})
}
