package canvas

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"reflect"
	"slices"
	"testing"
)

func TestClipKeepsWhatIsInsideAndBreaksAtNaN(t *testing.T) {
	path := []Point{{-10, 5}, {5, 5}, {5, 25}, {8, 25}, {8, 5}, {math.NaN(), 0}, {1, 1}, {2, 2}}
	want := [][]Point{{{0, 5}, {5, 5}, {5, 10}}, {{8, 10}, {8, 5}}, {{1, 1}, {2, 2}}}
	if got := Box(0, 0, 10, 10).Clip(path); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinKeepsOnlyCorners(t *testing.T) {
	path := []Point{{0, 0}, {1, 0.01}, {2, 0}, {3, 0}, {3, 1}, {3, 4}}
	if got, want := Thin(path), []Point{{0, 0}, {3, 0}, {3, 4}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDistancesAlongAPath(t *testing.T) {
	path := []Point{{0, 0}, {3, 4}, {3, 4}, {3, 10}}
	at, direction := Along(path, 7)
	if Length(path) != 11 || at != Pt(3, 6) || direction != Pt(0, 1) {
		t.Errorf("the length is %g, and at 7 it passes %v towards %v", Length(path), at, direction)
	}
}

// In Times every digit is half as wide as the type is large.
func TestTextHasTheWidthsOfTimes(t *testing.T) {
	label := Label{Text: Text{{Chars: "1978"}}, At: Pt(100, 0), Size: 10, Anchor: End}
	if box := label.Box(); box.Min.X != 80 || box.Max.X != 100 {
		t.Errorf("the label covers %v", box)
	}
	if missing := (Text{{Chars: "βЖ感"}}).Missing(); string(missing) != "感" {
		t.Errorf("the font lacks %q", string(missing))
	}
}

func TestFormatsShowThePictureOnAPageWithAMargin(t *testing.T) {
	red := color.NRGBA{R: 255, A: 255}
	var c Canvas
	c.Polygons(Style{Fill: red}, Box(-30, 100, 60, 24).Corners())
	c.Label(Label{Text: Text{{Chars: "<&>"}}, At: Pt(-28, 110), Size: 8, Color: red})

	file, err := c.SVG()
	var svg struct {
		ViewBox string `xml:"viewBox,attr"`
		Text    string `xml:"text"`
	}
	if err != nil || xml.Unmarshal(file, &svg) != nil {
		t.Fatalf("got %v:\n%s", err, file)
	}
	if svg.ViewBox != "-36 94 72 36" || svg.Text != "<&>" {
		t.Errorf("the SVG has %+v", svg)
	}

	file, _ = c.PNG()
	pixels, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	// The page is an inch wide and half an inch high.
	if size := pixels.Bounds().Size(); size.X != 300 || size.Y != 150 {
		t.Errorf("the PNG has %v pixels", size)
	}
	if middle := color.NRGBAModel.Convert(pixels.At(150, 75)); middle != red {
		t.Errorf("its middle is %v", middle)
	}

	file, err = c.PDF()
	if err != nil || !bytes.Contains(file, []byte("/MediaBox [0 0 72.00 36.00]")) {
		t.Errorf("the PDF has another page: %v", err)
	}
}
