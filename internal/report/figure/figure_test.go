package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"epic/internal/report/figure/canvas"
)

func TestMath(t *testing.T) {
	for formula, want := range map[string]string{
		"beta_h*S^2":       "β_h S^2",
		"R0 >= 2.5e-7":     "R_0 ≥ 2.5×10^−7",
		"c[1,2]*exp(-tau)": "c_1,2 exp(−τ)",
		"a/b*c + d*e":      "a/b · c + d e",
		"x*2":              "x·2",
		"new_cases":        "new_cases",
	} {
		if got := Math(formula).String(); got != want {
			t.Errorf("%s is set as %q, want %q", formula, got, want)
		}
	}
}

// readSVG returns the names of a file's elements and all its text.
func readSVG(file []byte) (elements []string, text string, err error) {
	for decoder := xml.NewDecoder(bytes.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return elements, text, nil
		} else if err != nil {
			return nil, "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements = append(elements, token.Name.Local)
		case xml.CharData:
			text += string(token)
		}
	}
}

func labelled(text Text) Chart {
	return Chart{Title: text, Note: text, X: Axis{Label: text}, Y: Axis{Label: text}, Layers: []Layer{
		Points{X: []float64{0, 1}, Y: []float64{0, 1}, Labels: []Text{text, nil}, Legend: text},
	}}
}

func TestTextStaysText(t *testing.T) {
	const hostile = `</text><script>"&amp;$R_0$\`
	file, err := Render(labelled(Words(hostile)), SVG)
	elements, text, xmlErr := readSVG(file)
	if err != nil || xmlErr != nil || slices.Contains(elements, "script") || !strings.Contains(text, hostile) {
		t.Errorf("%v, %v: %s", err, xmlErr, file)
	}
	pieces := rapid.SampledFrom([]string{
		"<", "&", "]]>", "^", "(", ")", "[", "]", "_", "*", "/", "1e", "x", "感", "\x00", "\xff", " ", "😀",
	})
	rapid.Check(t, func(t *rapid.T) {
		file, err := Render(labelled(Math(strings.Join(rapid.SliceOf(pieces).Draw(t, "text"), ""))), SVG)
		if _, _, xmlErr := readSVG(file); err != nil || xmlErr != nil {
			t.Fatal(err, xmlErr)
		}
	})
}

func overlap(c *canvas.Canvas) string {
	for i, a := range c.Labels() {
		for _, b := range c.Labels()[:i] {
			if a.Box().Overlaps(b.Box()) {
				return fmt.Sprintf("%q covers %q", a.Text, b.Text)
			}
		}
	}
	return ""
}

func TestAnyNumbersGiveACleanChart(t *testing.T) {
	extremes := []float64{0, 1, 1 + 1e-15, 5e-324, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1)}
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom(extremes))
	rapid.Check(t, func(t *rapid.T) {
		x, y := rapid.SliceOfN(number, 4, 4).Draw(t, "x"), rapid.SliceOfN(number, 4, 4).Draw(t, "y")
		ch := Chart{X: Axis{Log: rapid.Bool().Draw(t, "log x")}, Y: Axis{Log: rapid.Bool().Draw(t, "log y")}}
		ch.Add(Line{X: x, Y: y, Arrows: true}, Field{X: x, Y: y, DX: y, DY: x}, Rule{At: y[0]},
			Points{X: x, Y: y, Labels: slices.Repeat([]Text{Math("E0")}, 4)})
		var c canvas.Canvas
		if err := ch.draw(&c); err != nil {
			t.Fatal(err)
		}
		file, err := c.SVG()
		hasNoNumber := bytes.Contains(file, []byte("NaN")) || bytes.Contains(file, []byte("Inf"))
		if err != nil || hasNoNumber || overlap(&c) != "" {
			t.Fatalf("%v %s\n%s", err, overlap(&c), file)
		}
	})
}

func TestDiagramLabelsNeverOverlap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := Diagram{Boxes: slices.Repeat([]Text{Math("S")}, rapid.IntRange(1, 8).Draw(t, "boxes"))}
		end := rapid.IntRange(Outside, len(d.Boxes)-1)
		for range rapid.IntRange(0, 16).Draw(t, "arrows") {
			a := Arrow{From: end.Draw(t, "from"), To: end.Draw(t, "to")}
			a.Label = Math("k" + strings.Repeat(" + beta_h*S", rapid.IntRange(0, 9).Draw(t, "length")))
			if a.From != a.To {
				d.Arrows = append(d.Arrows, a)
			}
		}
		var c canvas.Canvas
		if err := d.draw(&c); err != nil || overlap(&c) != "" {
			t.Fatal(err, overlap(&c))
		}
	})
}

func TestTicksStandAtTheirValues(t *testing.T) {
	for axis, want := range map[*Axis]string{
		{Min: 0, Max: 10}:                "0@0 2@0.2 4@0.4 6@0.6 8@0.8 10@1",
		{Min: -0.1, Max: 0.3}:            "−0.1@0 0@0.25 0.1@0.5 0.2@0.75 0.3@1",
		{Min: 1e-6, Max: 1e6, Log: true}: "10^−6@0 10^−4@0.167 10^−2@0.333 10^0@0.5 10^2@0.667 10^4@0.833 10^6@1",
	} {
		s, err := axis.scale(extent{})
		var got []string
		for _, tick := range s.ticks(200, roomUp) {
			if tick.text != nil {
				got = append(got, fmt.Sprintf("%s@%.3g", tick.text, math.Round(tick.share*1e6)/1e6+0))
			}
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
}

func TestFormats(t *testing.T) {
	ch := Chart{Title: Math("beta"), Layers: []Layer{CategoryMap{
		X: []float64{0, 1}, Y: []float64{0, 1}, Index: [][]int{{0, 1}, {1, 1}},
		Names: []Text{nil, nil}, Colors: []Color{Vermilion, Blue},
	}}}
	files := map[Format][]byte{}
	for format, start := range map[Format]string{SVG: "<svg", PNG: "\x89PNG", PDF: "%PDF"} {
		first, err := Render(ch, format)
		second, _ := Render(ch, format)
		files[format] = first
		if err != nil || !bytes.HasPrefix(first, []byte(start)) || !bytes.Equal(first, second) {
			t.Errorf("%s is no such file, or differs from run to run: %v", format, err)
		}
	}
	picture, err := png.Decode(bytes.NewReader(files[PNG]))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	for want, at := range map[Color][2]int{Vermilion: {size.X / 4, size.Y * 3 / 4}, Blue: {size.X / 4, size.Y / 4}} {
		if r, g, b, _ := picture.At(at[0], at[1]).RGBA(); Color(r>>8<<16|g>>8<<8|b>>8) != want {
			t.Errorf("the cell at %v has the wrong colour", at)
		}
	}
	if got := MissingCharacters(labelled(Words("β感"))); got != "感" {
		t.Errorf("missing characters: %q", got)
	}
}

func TestMalformedFiguresAreErrors(t *testing.T) {
	for name, f := range map[string]Figure{
		"no chart":     Panels{},
		"ragged line":  Chart{Layers: []Layer{Line{X: []float64{1}}}},
		"ragged map":   Chart{Layers: []Layer{HeatMap{X: []float64{1}, Y: []float64{1}, Z: [][]float64{{}}}}},
		"log from 0":   Chart{X: Axis{Log: true, Max: 1}},
		"stray arrow":  Diagram{Boxes: []Text{nil}, Arrows: []Arrow{{From: 0, To: 1}}},
		"falling axis": Chart{X: Axis{Min: 2, Max: 1}},
	} {
		if _, err := Render(f, SVG); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
