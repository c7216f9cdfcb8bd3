package table

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestFormats(t *testing.T) {
	for path, want := range map[string]string{
		"a.csv": "t,\"max(S, I)\",\"c[1,2]\",note\n0,1e-07,-Inf,\"'=1+\"\"a\"\"\"\n",
		"a.TSV": "t\tmax(S, I)\tc[1,2]\tnote\n0\t1e-07\t-Inf\t\"'=1+\"\"a\"\"\"\n",
		"a.dat": "# t \"max(S, I)\" c[1,2] note\n0 1e-07 -Inf \"'=1+\"\"a\"\"\"\n",
	} {
		format, err := FormatOf(path)
		var text strings.Builder
		w := NewWriter(&text, format)
		err = errors.Join(err, w.Heading("t", "max(S, I)", "c[1,2]", "note"))
		w.Numbers(math.Copysign(0, -1), 1e-7, math.Inf(-1))
		w.Text(`=1+"a"`)
		err = errors.Join(err, w.EndRow())
		if err != nil || text.String() != want {
			t.Errorf("%s: got %q, %v; want %q", path, text.String(), err, want)
		}
	}
	if _, err := FormatOf("a.png"); err == nil {
		t.Error("a table is written as a picture")
	}
}

func TestDigitsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		x := random.NormFloat64() * math.Pow(10, 10*random.NormFloat64())
		text := string(AppendNumber(nil, x))
		if got, err := strconv.ParseFloat(text, 64); got != x || err != nil {
			t.Fatalf("%v is written as %s", x, text)
		}
	}
}

func TestHeadingsAndCellsStayText(t *testing.T) {
	for text, want := range map[string]string{
		"-I": "'-I", "+I": "'+I", "=1+1": "'=1+1", "@a": "'@a", "＝1": "'＝1", "\t-I": "' -I", "\n=1": "' =1",
		"-1+2": "'-1+2", "-Inf": "'-Inf",
		"peak(I)": "peak(I)", "S-I": "S-I", "-1.5": "-1.5", "-1e-3": "-1e-3", "": "",
	} {
		for _, format := range []Format{CSV, TSV} {
			var got strings.Builder
			w := NewWriter(&got, format)
			err := w.Heading(text)
			w.Text(text)
			err = errors.Join(err, w.EndRow())
			if err != nil || got.String() != want+"\n"+want+"\n" {
				t.Errorf("%q: got %q, %v; want %q twice", text, got.String(), err, want)
			}
		}
	}
}
