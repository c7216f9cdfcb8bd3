package figure

import (
	"image/color"
	"math"

	"epic/internal/report/figure/canvas"
)

// A Color is a colour written 0xRRGGBB. The zero Color is black.
type Color uint32

// Greys, and Okabe and Ito's colours, which colour-blind readers can tell apart.
const (
	Black     Color = 0x000000
	darkGrey  Color = 0x444444
	Grey      Color = 0x777777
	LightGrey Color = 0xb8b8b8
	White     Color = 0xffffff
	Blue      Color = 0x0072b2
	Vermilion Color = 0xd55e00
	Green     Color = 0x009e73
	Orange    Color = 0xe69f00
	Purple    Color = 0xcc79a7
	SkyBlue   Color = 0x56b4e9
	Yellow    Color = 0xf0e442
)

// PaletteSize is the number of different colours that [Palette] has.
const PaletteSize = 7

// Palette returns the colour of series i, counted from 0. Beyond [PaletteSize] the colours
// repeat, so give the lines [PaletteDash] too.
func Palette(i int) Color {
	return [PaletteSize]Color{Blue, Vermilion, Green, Orange, Purple, SkyBlue, Black}[i%PaletteSize]
}

// PaletteDash returns the dash that tells series i from earlier ones of its colour.
func PaletteDash(i int) Dash { return Dash(i / PaletteSize % int(dashCount)) }

// gradientAt returns the colour at a share from 0 to 1 of a scale from dark to light, which
// also reads in grey. It follows van der Walt and Smith's viridis.
func gradientAt(share float64) Color {
	stops := [...]Color{
		0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725,
	}
	if math.IsNaN(share) {
		return White
	}
	position := min(max(share, 0), 1) * float64(len(stops)-1)
	i := min(int(position), len(stops)-2)
	return stops[i].mix(stops[i+1], position-float64(i))
}

// mix returns the colour at a share of the way from c to another, channel by channel.
func (c Color) mix(other Color, share float64) Color {
	var mixed Color
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(c>>shift&0xff), float64(other>>shift&0xff)
		mixed |= Color(math.Round(from+(to-from)*share)) << shift
	}
	return mixed
}

func (c Color) solid() color.NRGBA { return c.translucent(1) }

func (c Color) translucent(opacity float64) color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: uint8(255 * opacity)}
}

func (c Color) fill() canvas.Style { return canvas.Style{Fill: c.solid()} }

func (c Color) stroke(width float64) canvas.Style {
	return canvas.Style{Stroke: c.solid(), Width: width}
}

// A Dash is a pattern of line.
type Dash uint8

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
	DashDotted
	dashCount
)

func (d Dash) stroke(c Color, width float64) canvas.Style {
	style := c.stroke(width)
	style.Dash = [dashCount][]float64{nil, {5, 2.5}, {1.3, 1.8}, {6, 2, 1.3, 2}}[d%dashCount]
	return style
}

// A Marker is the shape of a point.
type Marker uint8

// The markers. By custom a stable state is filled and an unstable one is open.
const (
	Circle Marker = iota
	OpenCircle
	HalfCircle
	Square
	OpenSquare
	Diamond
	OpenDiamond
	Triangle
	OpenTriangle
	Cross
)

func (m Marker) draw(c *canvas.Canvas, at canvas.Point, radius float64, ink Color) {
	style := canvas.Style{Fill: ink.solid(), Stroke: ink.solid(), Width: min(0.9, radius/3)}
	switch m {
	case OpenCircle, HalfCircle, OpenSquare, OpenDiamond, OpenTriangle:
		style.Fill = White.solid()
	}
	// corners returns count points around the marker, clockwise. First and step are shares of a turn from the top.
	// They lie reach radii out, which is chosen for each shape so that all look about as large as the circle.
	corners := func(count int, first, step, reach float64) []canvas.Point {
		points := make([]canvas.Point, count)
		for i := range points {
			sin, cos := math.Sincos(2 * math.Pi * (first + step*float64(i)))
			points[i] = at.Add(canvas.Pt(sin, -cos).Scale(radius * reach))
		}
		return points
	}
	switch m {
	case Square, OpenSquare:
		c.Polygons(style, corners(4, 0.125, 0.25, 1.25))
	case Diamond, OpenDiamond:
		c.Polygons(style, corners(4, 0, 0.25, 1.3))
	case Triangle, OpenTriangle:
		c.Polygons(style, corners(3, 0, 1.0/3, 1.35))
	case Cross:
		c.Lines(ink.stroke(1.2), corners(2, 0.125, 0.5, 1.25), corners(2, 0.375, 0.5, 1.25))
	default:
		c.Circle(style, at, radius)
		if m == HalfCircle {
			c.Polygons(ink.fill(), corners(13, 0.5, 1.0/24, 1))
		}
	}
}

// arrowhead returns the outline of an arrow's head.
func arrowhead(tip, direction canvas.Point, length float64) []canvas.Point {
	const halfWidth, notch = 0.38, 0.78 // shares of the length
	base, side := tip.Sub(direction.Scale(length)), direction.Normal().Scale(halfWidth*length)
	return []canvas.Point{tip, base.Add(side), tip.Toward(base, notch), base.Sub(side)}
}

// Sizes of type, in points.
const (
	titleSize = 12.0
	labelSize = 11.5
	smallSize = 10.0
	noteSize  = 9.0
)

// Shares of the size of type.
const (
	lineSpacing = 1.3  // from one baseline to the next
	textMiddle  = 0.3  // from the baseline to the middle of a line of words
	digitMiddle = 0.33 // and to the middle of a numeral
)

// titleGap, in points, parts a figure from its title and from its note.
const titleGap = 4

func label(text Text, x, y, size float64, anchor canvas.Anchor) canvas.Label {
	return canvas.Label{Text: text, At: canvas.Pt(x, y), Size: size, Anchor: anchor, Color: Black.solid()}
}

// centred returns a label whose middle is at a point.
func centred(text Text, at canvas.Point, size float64) canvas.Label {
	return label(text, at.X, at.Y+textMiddle*size, size, canvas.Middle)
}
