package upload

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode/utf16"
)

// A format is a type of file that its first bytes do not tell from others. A file
// is taken for one only where Config.Types names it, and is checked once it is whole.
type format struct {
	mediaType string
	// extensions has spaces between them. The first is what the user calls the format.
	extensions string
	// begins lists what typeOf may make of its first bytes.
	begins []string
	fits   func(content *io.SectionReader) bool
}

const officeXML, openDocument = "application/vnd.openxmlformats-officedocument.", "application/vnd.oasis.opendocument."

var (
	// Text with a control character or in UTF-16 with no mark is "application/octet-stream".
	likeText   = []string{"text/plain", "application/octet-stream"}
	likeMarkup = []string{"text/plain", "application/octet-stream", "text/xml", "text/html"}
	likeZip    = []string{"application/zip"}
	likeBinary = []string{"application/octet-stream"}
)

// formats has those that are checked more strictly first.
var formats = []format{
	{"application/json", ".json", likeText, isJSON},
	{"application/geo+json", ".geojson", likeText, isJSON},
	{"application/x-ndjson", ".ndjson .jsonl", likeText, isJSONLines},
	{"image/svg+xml", ".svg", likeMarkup, func(content *io.SectionReader) bool { return rootOf(content) == "svg" }},
	{"application/xml", ".xml", likeMarkup, isXML},
	{"text/calendar", ".ics", likeText, opensWith("BEGIN:VCALENDAR")},
	{"text/vcard", ".vcf", likeText, opensWith("BEGIN:VCARD")},
	{"application/rtf", ".rtf", likeText, opensWith(`{\RTF`)},
	{"text/csv", ".csv", likeText, isTable},
	{"text/tab-separated-values", ".tsv", likeText, isTable},
	{"application/yaml", ".yaml .yml", likeText, isText},
	{"text/markdown", ".md .markdown", likeMarkup, isText},
	{officeXML + "spreadsheetml.sheet", ".xlsx", likeZip, hasPart("xl/workbook*.xml")},
	{"application/vnd.ms-excel.sheet.macroenabled.12", ".xlsm", likeZip, hasPart("xl/workbook*.xml")},
	{"application/vnd.ms-excel.sheet.binary.macroenabled.12", ".xlsb", likeZip, hasPart("xl/workbook*.bin")},
	{officeXML + "wordprocessingml.document", ".docx", likeZip, hasPart("word/document*.xml")},
	{officeXML + "presentationml.presentation", ".pptx", likeZip, hasPart("ppt/presentation*.xml")},
	{openDocument + "spreadsheet", ".ods", likeZip, declares(openDocument + "spreadsheet")},
	{openDocument + "text", ".odt", likeZip, declares(openDocument + "text")},
	{openDocument + "presentation", ".odp", likeZip, declares(openDocument + "presentation")},
	{"application/epub+zip", ".epub", likeZip, declares("application/epub+zip")},
	{"application/vnd.ms-excel", ".xls", likeBinary, isCompoundFile},
	{"application/msword", ".doc", likeBinary, isCompoundFile},
	{"application/vnd.ms-powerpoint", ".ppt", likeBinary, isCompoundFile},
	{"image/tiff", ".tiff .tif", likeBinary, signed(0, "II*\x00", "MM\x00*")},
	{"image/heic", ".heic", likeBinary, signed(4, "ftypheic", "ftypheix", "ftypmif1")},
	{"image/avif", ".avif", likeBinary, signed(4, "ftypavif", "ftypavis")},
	{"video/quicktime", ".mov", likeBinary, signed(4, "ftypqt  ")},
}

func formatNamed(mediaType string) (_ format, known bool) {
	i := slices.IndexFunc(formats, func(f format) bool { return f.mediaType == mediaType })
	return formats[max(i, 0)], i >= 0
}

// candidates returns the formats that the Config names, and that a file with this beginning may have.
func (c Config) candidates(begins string) []format {
	return slices.DeleteFunc(slices.Clone(formats), func(f format) bool {
		return !slices.Contains(c.Types, f.mediaType) || !slices.Contains(f.begins, begins)
	})
}

// finalType returns the type of a whole file, or "" if the Config does not take it.
// Its name only chooses among the types that its content fits.
func (c Config) finalType(file File, content *io.SectionReader) string {
	fitting := slices.DeleteFunc(c.candidates(file.Type), func(f format) bool { return !f.fits(content) })
	named := slices.IndexFunc(fitting, func(f format) bool { return f.names(file.Name) })
	switch {
	case named >= 0:
		return fitting[named].mediaType
	case c.takes(file.Type):
		return file.Type
	case len(fitting) > 0:
		return fitting[0].mediaType
	}
	return ""
}

// misfit is the problem of a file that fits no format. "Allowed: JSON" would puzzle whoever chose a broken .json file.
func (c Config) misfit(name string, content *io.SectionReader) string {
	for _, f := range formats {
		if f.names(name) && slices.Contains(c.Types, f.mediaType) {
			return "The file is not valid " + f.label() + ". " + f.mistakeIn(content)
		}
	}
	return c.wrongType()
}

// mistakeIn tells the user what keeps a file from having the format, as far as that is known.
func (f format) mistakeIn(content *io.SectionReader) string {
	text, _ := textOf(content)
	lineOf := func(offset int) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }
	control := slices.IndexFunc(text, isControl)
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return "It is empty."
	case control >= 0 && slices.Contains(f.begins, "text/plain"):
		return fmt.Sprintf("Line %d has the control character %U, which is not text.", lineOf(control), text[control])
	case f.mediaType == "application/x-ndjson":
		return "Its first line is not JSON by itself."
	case strings.HasSuffix(f.mediaType, "json"):
		if err, is := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); is && err.Offset > 0 {
			return fmt.Sprintf("Line %d: %v.", lineOf(int(err.Offset)-1), err)
		}
	}
	return "It has a mistake in it, or is of another type."
}

func (f format) label() string { return strings.ToUpper(strings.Fields(f.extensions)[0][1:]) }

// names reports whether a file's name has one of the format's extensions.
func (f format) names(file string) bool {
	return slices.Contains(strings.Fields(f.extensions), strings.ToLower(path.Ext(file)))
}

// checkedBytes bounds what a check reads, since the file's page waits for it.
const checkedBytes = 1 << 20

// textOf returns the start of a file without its byte order mark, and whether that is all of it. UTF-16 is decoded.
func textOf(content *io.SectionReader) (text []byte, whole bool) {
	text = make([]byte, min(content.Size(), checkedBytes))
	n, _ := content.ReadAt(text, 0) // what cannot be read is missing, and the file is judged without it
	text, whole = text[:n], int64(n) == content.Size()
	if n >= 2 {
		little, big := text[0] == 0xff && text[1] == 0xfe, text[0] == 0xfe && text[1] == 0xff
		if little, big = little || text[0] != 0 && text[1] == 0, big || text[0] == 0 && text[1] != 0; little || big {
			units := make([]uint16, n/2)
			for i := range units {
				if units[i] = uint16(text[2*i]) | uint16(text[2*i+1])<<8; big {
					units[i] = units[i]<<8 | units[i]>>8
				}
			}
			text = []byte(string(utf16.Decode(units)))
		}
	}
	return bytes.TrimPrefix(text, []byte("\ufeff")), whole
}

func isJSON(content *io.SectionReader) bool {
	text, whole := textOf(content)
	if whole {
		return json.Valid(text)
	}
	err := json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage))
	return errors.Is(err, io.ErrUnexpectedEOF) || err == nil && json.Valid(text)
}

// isTable takes any text but markup and JSON, in any encoding. One column is a
// table too, and programs disagree on separators, quotes and the lengths of rows.
func isTable(content *io.SectionReader) bool {
	text, _ := textOf(content)
	if slices.ContainsFunc(text, isControl) {
		return false
	}
	switch start := bytes.TrimSpace(text); {
	case bytes.HasPrefix(start, []byte("{")), bytes.HasPrefix(start, []byte("[")):
		return !isJSON(content)
	case bytes.HasPrefix(start, []byte("<")):
		return !bytes.HasSuffix(start, []byte(">")) && typeOf(start) == "text/plain"
	}
	return true
}

// isControl reports whether b is a character that no program writes into text.
func isControl(b byte) bool {
	return b < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b\x1c\x1d\x1e\x1f", rune(b))
}

func isText(content *io.SectionReader) bool {
	text, _ := textOf(content)
	return !slices.ContainsFunc(text, isControl)
}

// isJSONLines judges by the first line.
func isJSONLines(content *io.SectionReader) bool {
	text, _ := textOf(content)
	text = bytes.TrimSpace(text)
	if end := bytes.IndexAny(text, "\r\n"); end >= 0 {
		return json.Valid(text[:end])
	}
	return isJSON(content)
}

// opensWith takes text that begins with start, which is in capitals, in any case.
func opensWith(start string) func(*io.SectionReader) bool {
	return func(content *io.SectionReader) bool {
		text, _ := textOf(content)
		return bytes.HasPrefix(bytes.ToUpper(bytes.TrimSpace(text)), []byte(start))
	}
}

func isXML(content *io.SectionReader) bool {
	root := rootOf(content)
	return root != "" && !strings.EqualFold(root, "html")
}

// rootOf returns the name of an XML file's root element, or "".
func rootOf(content *io.SectionReader) string {
	text, _ := textOf(content)
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, []byte("_"))))
	decoder.Strict = false // an attribute may use an entity that the file declares
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		switch token, _ := decoder.RawToken(); token := token.(type) {
		case nil:
			return ""
		case xml.StartElement:
			return token.Name.Local
		case xml.CharData:
			if len(bytes.TrimSpace(token)) > 0 {
				return ""
			}
		}
	}
}

// signed takes a file that has one of some signatures, all of one length, at an offset.
func signed(offset int64, signatures ...string) func(*io.SectionReader) bool {
	return func(content *io.SectionReader) bool {
		found := make([]byte, len(signatures[0]))
		_, err := content.ReadAt(found, offset)
		return err == nil && slices.Contains(signatures, string(found))
	}
}

// isCompoundFile knows the container of Excel 97, which Word 97 and others use too.
func isCompoundFile(content *io.SectionReader) bool {
	return signed(0, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")(content)
}

// A rationedReader fails once so much has been read, which bounds the memory that an archive's directory takes.
type rationedReader struct {
	io.ReaderAt
	left int
}

func (r *rationedReader) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= len(p); r.left < 0 {
		return 0, fs.ErrInvalid
	}
	return r.ReaderAt.ReadAt(p, offset)
}

// partOf returns the first file in an archive whose name matches a pattern, or nil.
func partOf(content *io.SectionReader, pattern string) *zip.File {
	archive, _ := zip.NewReader(&rationedReader{content, checkedBytes}, content.Size()) // it is nil unless it can be used
	if archive == nil {
		return nil
	}
	for _, part := range archive.File {
		if matches, _ := path.Match(pattern, strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))); matches {
			return part
		}
	}
	return nil
}

func hasPart(pattern string) func(*io.SectionReader) bool {
	return func(content *io.SectionReader) bool { return partOf(content, pattern) != nil }
}

// declares is for OpenDocument, which says what it is in a part of its own.
func declares(mediaType string) func(*io.SectionReader) bool {
	return func(content *io.SectionReader) bool {
		part := partOf(content, "mimetype")
		if part == nil {
			return false
		}
		r, err := part.Open()
		if err != nil {
			return false
		}
		defer r.Close()
		declared, _ := io.ReadAll(io.LimitReader(r, 100)) // what cannot be read does not match
		return string(bytes.TrimSpace(declared)) == mediaType
	}
}
