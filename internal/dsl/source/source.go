package source

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 16 << 20

// Disk is the file system of the operating system. Unlike [os.DirFS] it takes any path that a user may
// type, such as "../sir.epi" or "/dev/stdin", and its errors name the path as it was typed.
type Disk struct{}

// Open implements [fs.FS].
func (Disk) Open(path string) (fs.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// ReadFS returns the bytes of a file, refusing one that is too large or has no end.
func ReadFS(fsys fs.FS, path string) ([]byte, error) {
	file, err := fsys.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return data, CheckSize(path, len(data))
}

// CheckSize refuses a file of more than MaxBytes.
func CheckSize(name string, size int) error {
	if size > MaxBytes {
		return fmt.Errorf("%s is larger than the limit of %d MB for a model file", name, MaxBytes>>20)
	}
	return nil
}

// Decode turns UTF-8, UTF-16 or UTF-32 into text whose lines end in "\n". Bytes
// of any other encoding stay as they are, since they do no harm in a comment.
func Decode(data []byte) string {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	// A byte-order mark may lead, and the end-of-file mark of DOS or padding may follow.
	text := strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\x1a\x00")
	// "\r\r\n" is what converting "\n" to "\r\n" twice leaves behind.
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return text
}

// wideEncoding tells UTF-16 and UTF-32 by a byte-order mark or, failing that,
// by the zero bytes that go with every ASCII character.
func wideEncoding(data []byte) encoding.Encoding {
	const sampleBytes = 200 // a few lines, which are mostly ASCII in any model
	var zeros [2]int        // at the even and at the odd offsets
	head := data[:min(len(data), sampleBytes)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	half := len(head) / 4 // half of the characters, at two bytes each
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), zeros[1] > half:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), zeros[0] > half:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Texts keeps the lines of each file, so that a diagnostic can quote them.
type Texts map[string][]string

// Add appends text to the named file and returns the number of its first line.
// A flag counts as a file, with a line for each time that it is given.
func (t Texts) Add(name, text string) int {
	first := len(t[name]) + 1
	t[name] = append(t[name], strings.Split(text, "\n")...)
	return first
}

// Quote returns d with the line that it is about.
func (t Texts) Quote(d Diagnostic) Diagnostic {
	if lines := t[d.Pos.File]; 1 <= d.Pos.Line && d.Pos.Line <= len(lines) {
		d.Line = lines[d.Pos.Line-1]
	}
	return d
}
