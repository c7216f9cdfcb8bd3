package data

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

// series reads the column "cases" and its times as text, such as "1:3 2:8".
func series(content []byte, options Options, timeColumn, start string) (string, error) {
	if options.Wanted == nil {
		options.Wanted = []string{"cases"}
	}
	table, err := Read("f", content, options)
	if err != nil {
		return "", err
	}
	column, err := table.Column(options.Wanted[0])
	if err != nil {
		return "", err
	}
	clock, err := table.Clock(timeColumn, start, []int{column})
	if err != nil {
		return "", err
	}
	values, err := table.Numbers(column)
	if err != nil {
		return "", err
	}
	var parts []string
	if clock.Origin != nil {
		parts = append(parts, clock.Origin.Format(time.DateOnly))
	}
	for i, v := range values {
		parts = append(parts, fmt.Sprintf("%v:%v", clock.Times[i], v))
	}
	return strings.Join(parts, " "), nil
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

type example struct {
	text, want  string // want is the series, or a part of the error after "!"
	options     Options
	time, start string
}

var texts = []example{
	{text: "day,cases\n1,3\n2,8\n", want: "1:3 2:8"},
	{text: "\ufeffDay ; CASES \r\n1;3,5\r\n\r\n;\r\n2;1.008,25", want: "1:3.5 2:1008.25"},
	{text: "cases\tnote\tday\r3\t\t1\r8\ta, b\t2\r", want: "1:3 2:8"},
	{text: "# day  cases\n  1   3\n  2   8\n", want: "!write NA"},
	{text: "day  cases\n  1   3\n  2   8\n", want: "1:3 2:8"},
	{text: utf16("day\tcases\n1\t3\n", unicode.LittleEndian, unicode.UseBOM), want: "1:3"},
	{text: utf16("day,cases\n1,3\n", unicode.BigEndian, unicode.IgnoreBOM), want: "1:3"},
	{text: "Tag;F\xe4lle\n1;3\n", options: Options{Wanted: []string{"Fa\u0308lle"}}, want: "1:3"},
	{text: "day,\xe1\xee\xeb\n1,3\n", options: Options{Wanted: []string{"бол"}}, want: "!--encoding"},
	{text: "day,\xe1\xee\xeb\n1,3\n", options: Options{Wanted: []string{"бол"}, Encoding: "windows-1251"}, want: "1:3"},
	{text: "Outbreak, 1978\nBoys:,763\n\nday,cases\ndays,people\n1,3\n# holiday\n2,8\nTotal,11\nSource: BMJ\n", want: "1:3 2:8"},
	{text: "day,cases\n1,NA\n2,\n3\n,4\n5,#N/A\n", want: "1:NaN 2:NaN 3:NaN NaN:4 5:NaN"},
	{text: "day,In Bed\n1,３\n2,−1e1\n", options: Options{Wanted: []string{"in_bed"}}, want: "1:3 2:-10"},
	{text: "week,2019,2020\n1,3,4\n", options: Options{Wanted: []string{"2020"}}, want: "1:4"},
	{text: "day,cases,note\n1,3,5\" tall\n2,8,\n", want: "1:3 2:8"},
	{text: "day,cases,note\n1,3,\"open\n2,8,\n", want: "!f:2: a quotation mark"},
	{text: "day,cases\n1,3,5\n", want: "!f:2: 3 cells"},
	{text: "day,cases\n1,3\nday,cases\n1,8\n", want: `!f:3:1: column "day"`},
	{text: "day,cases,Cases\n1,3,4\n", want: "1:3"},
	{text: "day,cases,cases\n1,3,4\n", want: "!both named"},
	{text: "1,3\n2,8\n", want: "!no header"},
	{text: "day,cases\n", want: "!no rows"},
	{text: " \n", want: "!empty"},
	{text: "day,cases\n1,about 3\n2,8\n", want: `!f:2:2: column "cases": "about 3" is not a number`},
	{text: "day,cases\n1,<50\n", want: "!censored"},
	{text: "day,cases\n1,#DIV/0!\n", want: "!spreadsheet error"},
	{text: "day,cases\n1,Inf\n", want: "!not a number"},
	{text: "day,cases\n1,1e999\n", want: "!not a number"},

	{text: "day,cases\n1,1.234\n", want: "1:1.234"},
	{text: "day,cases\n1,\"1,234\"\n", want: "!--decimal"},
	{text: "day,cases\n1,\"1,234\"\n", options: Options{Decimal: Point}, want: "1:1234"},
	{text: "day,cases\n1,\"1,234\"\n2,\"1,23,456\"\n", want: "1:1234 2:123456"},
	{text: "day;cases\n1;1.234\n", want: "!--decimal"},
	{text: "day;cases\n0,5;1.234\n", want: "0.5:1234"},
	{text: "day;cases\n0.5;1.234\n", want: "0.5:1.234"},
	{text: "day;cases\n1;1.5\n", options: Options{Decimal: Comma}, want: "!does not agree"},
	{text: "day\tcases\n1\t987\n2\t1.234\n", want: "!--decimal"},
	{text: "day;cases\n1;1\u00a0234,5\n2;1'000\n", want: "1:1234.5 2:1000"},

	{text: "date,cases\n2020-03-01,8\n2020-02-28,3\n", want: "2020-02-28 2:8 0:3"},
	{text: "date,cases\n2020-03-01,8\n", start: "1 Feb 2020", want: "2020-02-01 29:8"},
	{text: "date,cases\n2020-03-01,8\n", start: "01/02/2020", want: "!--start"},
	{text: "date,cases\n03/04/2020,3\n04/04/2020,8\n", want: "!--dates dmy"},
	{text: "date,cases\n03/04/2020,3\n04/04/2020,8\n", options: Options{Dates: MonthFirst}, want: "2020-03-04 0:3 31:8"},
	{text: "date,cases\n03/04/2020,3\n13/04/2020,8\n", want: "2020-04-03 0:3 10:8"},
	{text: "date,cases\n1/22/20,3\n2/1/20,8\n", want: "2020-01-22 0:3 10:8"},
	{text: "date,cases\n13/04/2020,3\n04/14/2020,8\n", want: "!another order"},
	{text: "date,cases\n2021-02-28,3\n2021-02-29,8\n", want: "!f:3:1"},
	{text: "Datum;cases\n03.04.2020;3\n", want: "2020-04-03 0:3"},
	{text: "when,cases\n\"Sun, March 1st, 2020\",3\n2-Mar-2020 6:00 PM,8\n2020-03-03T13:00:00+01:00,9\n", want: "2020-03-01 0:3 1.75:8 2.5:9"},
	{text: "week,cases\n2020-W53,3\n2021-W01,8\n", want: "2020-12-28 0:3 7:8"},
	{text: "date,cases\n1665-12-31,3\n2020-01-01,8\n", want: "1665-12-31 0:3 129296:8"},
	{text: "date,cases\n43921,3\n43922,8\n", want: "2020-03-31 0:3 1:8"},
	{text: "date,cases\n20200331,3\n20200401,8\n", want: "2020-03-31 0:3 1:8"},

	{text: "date,day,cases\n03/04/2020,1,3\n04/04/2020,2,8\n", want: "1:3 2:8"},
	{text: "date,day,cases\n2020-03-31,31,3\n2020-04-01,1,8\n", want: "!different orders"},
	{text: "date,day,cases\n2020-03-31,31,3\n2020-04-01,1,8\n", time: "DATE", want: "2020-03-31 0:3 1:8"},
	{text: "year,week,cases\n2020,1,3\n", want: "!--time"},
	{text: "tests per day,Time (days),cases\n7,1,3\n", want: "1:3"},
	{text: "x,cases\n1,3\n2,8\n", want: "1:3 2:8"},
	{text: "deaths,cases\n2,3\n1,8\n", want: "!--time"},
	{text: "day,cases\n1,3\n", start: "2020-01-01", want: "!--start needs dates"},
}

func (e example) check(t *testing.T, content []byte) {
	t.Helper()
	got, err := series(content, e.options, e.time, e.start)
	if part, fails := strings.CutPrefix(e.want, "!"); fails && (err == nil || !strings.Contains(err.Error(), part)) ||
		!fails && got != e.want {
		t.Errorf("%.200q: got %q and error %v, want %q", e.text, got, err, e.want)
	}
}

func TestText(t *testing.T) {
	for _, e := range texts {
		e.check(t, []byte(e.text))
	}
}

// book packs the rows of some sheets. Style 1 is a date, and style 2 a number with a unit.
func book(properties string, sheets ...string) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	add := func(name, content string) {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, content) // to memory
	}
	var index, links string
	for i, rows := range sheets {
		index += fmt.Sprintf(`<sheet name="S%d" sheetId="9" r:id="r%d"/>`, i, i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Target="worksheets/%d.xml"/>`, i, i)
		add(fmt.Sprintf("xl/worksheets/%d.xml", i), "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
	}
	add("xl/workbook.xml", `<workbook xmlns:r="r"><workbookPr `+properties+`/><sheets>`+index+`</sheets></workbook>`)
	add("xl/_rels/workbook.xml.rels", "<Relationships>"+links+"</Relationships>")
	add("xl/sharedStrings.xml", `<sst><si><t>day</t></si><si><r><t>ca</t></r><r><t>ses</t></r><rPh><t>x</t></rPh></si></sst>`)
	add("xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='[Red]0 "days"'/></numFmts>
		<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`)
	archive.Close()
	return packed.Bytes()
}

const (
	headerRow = `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="D2" t="s"><v>1</v></c></row>`
	numberRow = `<row><c r="B3" s="2"><v>1</v></c><c/><c><f>1+0.234</f><v>1.234</v></c></row>`
	dateRow   = `<row><c r="B3" s="1"><v>43921</v></c><c r="D3" t="inlineStr"><is><t> 3 </t></is></c></row>`
	noteRow   = `<row><c t="str"><v>Notes</v></c></row>`
)

func TestWorkbook(t *testing.T) {
	sheet := headerRow + numberRow
	example{want: "1:1.234", options: Options{Decimal: Comma}}.check(t, book("", noteRow, sheet))
	example{want: "2020-03-31 0:3"}.check(t, book("", headerRow+dateRow))
	example{want: "2024-04-01 0:3"}.check(t, book(`date1904="1"`, headerRow+dateRow))
	example{want: "!--sheet"}.check(t, book("", sheet, sheet))
	example{want: "2020-03-31 0:3", options: Options{Sheet: "s1"}}.check(t, book("", sheet, headerRow+dateRow))
	example{want: `!"S0"`, options: Options{Sheet: "other"}}.check(t, book("", sheet))
	example{want: "!f:3:4: column \"cases\": \"=A1\" is a formula"}.check(t,
		book("", headerRow+`<row><c r="B3"><v>1</v></c><c r="D3"><f>A1</f></c></row>`))
	example{want: "!xlsx workbook"}.check(t, book("", sheet)[:100])
	example{want: "!XML syntax"}.check(t, book("", sheet+"<row><c><v>2</c>"))
}

func TestLimits(t *testing.T) {
	example{want: "!limit of 64 MB"}.check(t, make([]byte, maxBytes+1))
	example{want: "!limit of 1000000 rows"}.check(t, []byte("day,cases\n"+strings.Repeat("1,2\n", maxRows)))
	example{want: "!limit of 5000000 cells"}.check(t, []byte("day,cases\n1,2\n"+strings.Repeat(",", maxCells)))
	example{want: "!limit of 5000000 cells"}.check(t,
		book("", strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 400)))
	example{want: "!limit of 64 MB"}.check(t, book("", strings.Repeat(" ", maxBytes)))
	example{want: "!limit of 2000 columns"}.check(t, []byte("day,cases\n"+strings.Repeat("1,", maxColumns+1)))
	example{want: "!nested too deeply"}.check(t, book("", strings.Repeat("<a>", 1000)))
}

// survives demands an error or a table whose columns can all be asked for, with finite numbers.
func survives(t *testing.T, content []byte) {
	table, err := Read("f", content, Options{Wanted: []string{"cases"}})
	if err != nil {
		return
	}
	clock, clockErr := table.Clock("", "", nil)
	for column := range table.Names[:min(len(table.Names), 10)] {
		values, err := table.Numbers(column)
		if err == nil && clockErr == nil && len(values) != len(clock.Times) {
			t.Fatalf("%d values at %d times", len(values), len(clock.Times))
		}
		for _, v := range append(values, clock.Times...) {
			if math.IsInf(v, 0) {
				t.Fatalf("column %d or the time is infinite", column)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, e := range texts {
		f.Add([]byte(e.text))
	}
	f.Add(book("", headerRow+dateRow))
	f.Fuzz(survives)
}

// FuzzSheet reaches the cells, which checksums shield from FuzzRead.
func FuzzSheet(f *testing.F) {
	f.Add(headerRow + numberRow)
	f.Add(noteRow + headerRow + dateRow)
	f.Fuzz(func(t *testing.T, rows string) { survives(t, book("", rows)) })
}

func TestDoubtfulLayouts(t *testing.T) {
	const weeks = "week,ending,cases\n1,2020-10-04,5\n2,2020-10-11,9\n"
	for _, c := range []struct{ text, timeColumn, want string }{
		{"day,region,cases\n1,N,5\n1,S,3\n2,N,9\n2,S,4\n", "", `differ in "region"`},
		{"day,age,deaths,cases\n1,0,0,5\n1,65,1,3\n2,0,2,9\n2,65,3,4\n", "day", `differ in "age", but`},
		{"day,age,sex,cases\n1,0,f,5\n1,0,m,3\n1,65,f,9\n1,65,m,4\n", "", `differ in "age" and "sex"`},
		{"day,area,cases\n1,7,5\n1,8,3\n2,8,9\n2,9,4\n3,7,9\n3,9,6\n4,7,9\n4,8,7\n5,9,8\n", "day", `differ in "area"`},
		{"day,replicate,cases\n1,1,5\n1,2,3\n2,1,9\n2,2,4\n", "", ""},
		{"id,day,cases\n1,1,5\n2,1,3\n3,2,9\n4,2,4\n", "", ""},
		{"day,region,cases\n1,N,5\n1,S,\n2,N,9\n2,S,\n", "", ""},
		{weeks, "", `unit is 7 days by the dates in "ending"`},
		{weeks, "week", ""},
		{"day,date,cases\n1,2020-10-04,5\n8,2020-10-11,9\n", "", ""},
	} {
		table, err := Read("f", []byte(c.text), Options{Wanted: []string{"cases"}})
		if err != nil {
			t.Fatal(err)
		}
		clock, err := table.Clock(c.timeColumn, "", table.Matches("cases"))
		got := strings.Join(clock.Warnings, "\n")
		if err != nil || !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%q: got %q, %v; want %q", c.text, got, err, c.want)
		}
	}
}
