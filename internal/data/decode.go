package data

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns content as UTF-8, and whether it had to assume a code page.
// Digits and separators are the same in all code pages, so a wrong assumption
// can garble a name but not a number.
func decode(content []byte, codePage string) (text string, assumed bool, err error) {
	from := unicodeForm(content)
	if from == nil && codePage != "" {
		from, err = codePageNamed(codePage)
		if err != nil {
			return "", false, err
		}
	}
	if from != nil {
		content, err = from.NewDecoder().Bytes(content)
		if err != nil {
			return "", false, err
		}
	}
	if utf8.Valid(content) {
		return strings.TrimLeft(string(content), "\ufeff"), false, nil
	}
	// Files that were pasted together may mix encodings, so only the bytes that are not UTF-8 are taken as cp1252.
	var mended strings.Builder
	for len(content) > 0 {
		r, size := utf8.DecodeRune(content)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		mended.WriteRune(r)
		content = content[size:]
	}
	return strings.TrimLeft(mended.String(), "\ufeff"), true, nil
}

// unicodeForm recognises UTF-16 and UTF-32, and returns nil for anything else.
func unicodeForm(content []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	// Without a mark, UTF-16 shows in the zero half of each digit: zeros fill at least half of the odd bytes
	// and few of the even ones, or the other way round.
	sample := content[:min(len(content), sampleBytes)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch quarter := len(sample) / 4; {
	case zeros[1] > quarter && zeros[0] < quarter/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > quarter && zeros[1] < quarter/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// codePageNamed returns the encoding that --encoding names. "cp1251", "Windows-1251" and "1251" are the same.
func codePageNamed(name string) (encoding.Encoding, error) {
	bare := strings.NewReplacer("windows", "", "cp", "", "-", "", "_", "").Replace(strings.ToLower(name))
	pages := map[string]encoding.Encoding{
		"utf8": unicode.UTF8, "latin1": charmap.Windows1252, "874": charmap.Windows874,
		"932": japanese.ShiftJIS, "shiftjis": japanese.ShiftJIS,
		"936": simplifiedchinese.GBK, "gbk": simplifiedchinese.GBK,
		"949": korean.EUCKR, "euckr": korean.EUCKR,
		"950": traditionalchinese.Big5, "big5": traditionalchinese.Big5,
		"1250": charmap.Windows1250, "1251": charmap.Windows1251, "1252": charmap.Windows1252,
		"1253": charmap.Windows1253, "1254": charmap.Windows1254, "1255": charmap.Windows1255,
		"1256": charmap.Windows1256, "1257": charmap.Windows1257, "1258": charmap.Windows1258,
	}
	if page, ok := pages[bare]; ok {
		return page, nil
	}
	return nil, fmt.Errorf(
		"--encoding %s is not known; use one of cp874, cp932, cp936, cp949, cp950 and cp1250 to cp1258", name)
}
