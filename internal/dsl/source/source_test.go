package source_test

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"epic/ast"
	"epic/internal/dsl/source"
)

func inUTF16(order binary.AppendByteOrder, text string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func inUTF32(order binary.AppendByteOrder, text string) (data []byte) {
	for _, r := range text {
		data = order.AppendUint32(data, uint32(r))
	}
	return data
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const text, mark = "β = 0.4\ndS/dt = -β*S\n", "\ufeff"
	for name, data := range map[string][]byte{
		"UTF-8":                 []byte(text),
		"UTF-8 with a mark":     []byte(mark + text),
		"UTF-16LE":              inUTF16(binary.LittleEndian, text),
		"UTF-16BE":              inUTF16(binary.BigEndian, text),
		"UTF-16LE with a mark":  inUTF16(binary.LittleEndian, mark+text),
		"UTF-16BE with a mark":  inUTF16(binary.BigEndian, mark+text),
		"UTF-32LE with a mark":  inUTF32(binary.LittleEndian, mark+text),
		"UTF-32BE with a mark":  inUTF32(binary.BigEndian, mark+text),
		"DOS":                   []byte(strings.ReplaceAll(text, "\n", "\r\n") + "\x1a"),
		"DOS, converted twice":  []byte(strings.ReplaceAll(text, "\n", "\r\r\n")),
		"carriage returns":      []byte(strings.ReplaceAll(text, "\n", "\r")),
		"Unicode's line breaks": []byte(strings.ReplaceAll(text, "\n", "\u2028")),
	} {
		if got := source.Decode(data); got != text {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestReadFSKeepsToTheLimit(t *testing.T) {
	zeros := make([]byte, source.MaxBytes+1)
	files := fstest.MapFS{"full.epi": {Data: zeros[:source.MaxBytes]}, "over.epi": {Data: zeros}}
	if data, err := source.ReadFS(files, "full.epi"); err != nil || len(data) != source.MaxBytes {
		t.Errorf("a file at the limit gives %d bytes and %v", len(data), err)
	}
	const want = "over.epi is larger than the limit of 16 MB for a model file"
	if _, err := source.ReadFS(files, "over.epi"); err == nil || err.Error() != want {
		t.Errorf("a file over the limit gives %v", err)
	}
	if _, err := source.ReadFS(files, "none.epi"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestTheDiskTakesAPathThatLeavesTheFolder(t *testing.T) {
	data, err := source.ReadFS(source.Disk{}, "../source/doc.go")
	if err != nil || !strings.Contains(string(data), "package source") {
		t.Errorf("got %q, %v", data, err)
	}
}

func TestADiagnosticShowsItsLine(t *testing.T) {
	texts := source.Texts{}
	first, second := texts.Add("--set", "a=1"), texts.Add("--set", "β=2 x")
	if first != 1 || second != 2 {
		t.Fatalf("the flags are at lines %d and %d", first, second)
	}
	d := source.Errorf(ast.Pos{File: "--set", Line: second, Column: 5}, "no %s", "sign").WithFix("write %s", "2*x")
	const want = "--set:2:5: no sign\n    β=2 x\n        ^\n    fix: write 2*x"
	if got := texts.Quote(*d).Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	whole := source.Diagnostic{Pos: ast.Pos{File: "m.epi"}, Message: "odd", Warning: true}
	if got := texts.Quote(whole).Error(); got != "m.epi: warning: odd" {
		t.Errorf("a warning about a whole file reads %q", got)
	}
}

func TestTheMarkerStaysUnderItsCharacterInALongLine(t *testing.T) {
	for _, column := range []int{1, 80, 200, 400} {
		line := strings.Repeat("a", column-1) + "?" + strings.Repeat("b", 400-column)
		d := source.Diagnostic{Pos: ast.Pos{File: "m", Line: 1, Column: column}, Line: line}
		lines := strings.Split(d.Error(), "\n")
		shown, marker := []rune(lines[1]), strings.Index(lines[2], "^")
		if len(shown) > 130 || shown[marker] != '?' {
			t.Errorf("column %d:\n%s", column, d.Error())
		}
	}
}

func TestManyDiagnosticsAreCutShort(t *testing.T) {
	lines := strings.Split(make(source.Diagnostics, 53).Error(), "\n")
	if len(lines) != 51 || lines[50] != "and 3 more" {
		t.Errorf("got %q", lines)
	}
}
