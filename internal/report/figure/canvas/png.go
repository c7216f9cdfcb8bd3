package canvas

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// A PNG has the resolution that journals ask for, unless that would take more than maxPixels.
const (
	dotsPerInch = 300
	maxPixels   = 6e6
)

const pointsPerInch, metresPerInch = 72.0, 0.0254

// PNG returns the picture as a PNG file.
func (c *Canvas) PNG() ([]byte, error) {
	page := c.page()
	zoom := min(dotsPerInch/pointsPerInch, math.Sqrt(maxPixels/(page.Width()*page.Height())))
	width, height := int(math.Ceil(page.Width()*zoom)), int(math.Ceil(page.Height()*zoom))
	pixels := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(pixels, pixels.Rect, image.White, image.Point{}, draw.Src)
	s := pngSurface{pen: gg.NewContextForRGBA(pixels), pixels: pixels, origin: page.Min, zoom: zoom}
	s.pen.SetLineCapButt()
	c.replay(&s)
	if s.err != nil {
		return nil, s.err
	}
	var file bytes.Buffer
	if err := png.Encode(&file, pixels); err != nil {
		return nil, err
	}
	return withResolution(file.Bytes(), zoom*pointsPerInch), nil
}

// withResolution adds a pHYs chunk, so that word processors give the picture its true size.
func withResolution(file []byte, dpi float64) []byte {
	const (
		afterHeader = 33 // bytes of the signature and the IHDR chunk
		inMetres    = 1  // the code of the unit
	)
	perMetre := uint32(math.Round(dpi / metresPerInch))
	// A chunk is the length of its data, its type, its data, and a checksum of the last two.
	chunk := []byte("\x00\x00\x00\x09pHYs")
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre) // across
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre) // down
	chunk = append(chunk, inMetres)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	return slices.Insert(file, afterHeader, chunk...)
}

// A pngSurface paints pixels through gg. Letters are filled outlines, so that they can stand anywhere and be turned.
type pngSurface struct {
	pen    *gg.Context
	pixels *image.RGBA
	origin Point   // the top left corner of the page
	zoom   float64 // pixels to a point
	err    error
}

func (s *pngSurface) place(p Point) (x, y float64) {
	p = p.Sub(s.origin).Scale(s.zoom)
	return p.X, p.Y
}

// paint fills and strokes the pen's path, and clears it.
func (s *pngSurface) paint(style Style) {
	if style.Fill.A > 0 {
		s.pen.SetColor(style.Fill)
		s.pen.FillPreserve()
	}
	if style.Stroke.A > 0 {
		dash := make([]float64, len(style.Dash))
		for i, length := range style.Dash {
			dash[i] = length * s.zoom
		}
		s.pen.SetDash(dash...)
		s.pen.SetColor(style.Stroke)
		s.pen.SetLineWidth(style.Width * s.zoom)
		s.pen.StrokePreserve()
	}
	s.pen.ClearPath()
}

func (s *pngSurface) paths(paths [][]Point, closed bool, style Style) {
	for _, path := range paths {
		s.pen.MoveTo(s.place(path[0]))
		for _, p := range path[1:] {
			s.pen.LineTo(s.place(p))
		}
		if closed { // gg does not join the ends of a path, so it goes on past the first corner.
			s.pen.LineTo(s.place(path[0]))
			s.pen.LineTo(s.place(path[1]))
		}
	}
	s.paint(style)
}

func (s *pngSurface) circle(centre Point, radius float64, style Style) {
	const corners = 32 // enough for a marker to look round
	outline := make([]Point, corners)
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(outline)))
		outline[i] = centre.Add(Point{cos, sin}.Scale(radius))
	}
	s.paths([][]Point{outline}, true, style)
}

func (s *pngSurface) label(l Label) {
	l.set(func(span Span, offset Point) {
		for _, r := range span.Chars {
			s.outline(span, r, func(p fixed.Point26_6) (x, y float64) {
				step := offset.Add(Point{float64(p.X), float64(p.Y)}.Scale(l.Size * span.Level.scale() / em))
				if l.Upward {
					step = step.Normal()
				}
				return s.place(l.At.Add(step))
			})
			offset.X += span.runeWidth(r) * l.Size
		}
	})
	s.paint(Style{Fill: l.Color})
}

// outline adds the shape of a character to the pen's path. Place takes font units to pixels.
func (s *pngSurface) outline(span Span, r rune, place func(fixed.Point26_6) (x, y float64)) {
	index, _ := span.glyph(r)
	segments, err := span.font().LoadGlyph(nil, index, fixed.Int26_6(em), nil)
	if err != nil {
		s.err = err
	}
	for _, segment := range segments {
		x, y := place(segment.Args[0])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			s.pen.MoveTo(x, y)
		case sfnt.SegmentOpLineTo:
			s.pen.LineTo(x, y)
		default: // TrueType has no curves but quadratic ones.
			endX, endY := place(segment.Args[1])
			s.pen.QuadraticTo(x, y, endX, endY)
		}
	}
}

func (s *pngSurface) picture(area Rect, pixels *image.Paletted) {
	left, top := s.place(area.Min)
	right, bottom := s.place(area.Max)
	source := image.NewRGBA(pixels.Rect) // Scaling has a fast path for this type.
	draw.Draw(source, source.Rect, pixels, pixels.Rect.Min, draw.Src)
	target := image.Rect(int(math.Round(left)), int(math.Round(top)), int(math.Round(right)), int(math.Round(bottom)))
	draw.NearestNeighbor.Scale(s.pixels, target, source, source.Rect, draw.Src, nil)
}
