package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"codeberg.org/go-pdf/fpdf"
)

// PDF returns the picture as a PDF file of one page, with its fonts embedded.
func (c *Canvas) PDF() ([]byte, error) {
	page := c.page()
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: page.Width(), Ht: page.Height()}})
	// Sorted objects and a fixed date give the same bytes each time. The exception is several pictures of one width,
	// which fpdf stores in any order.
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetAutoPageBreak(false, 0)
	// fpdf writes into the font data that it is given.
	doc.AddUTF8FontFromBytes(pdfFont, "", slices.Clone(liberationserifregular.TTF))
	doc.AddUTF8FontFromBytes(pdfFont, "I", slices.Clone(liberationserifitalic.TTF))
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	c.replay(&pdfSurface{doc: doc, origin: page.Min, alpha: 255})
	var file bytes.Buffer
	err := doc.Output(&file)
	return file.Bytes(), err
}

const pdfFont = "LiberationSerif"

// A pdfSurface draws through fpdf, which keeps the first error until the file is written.
type pdfSurface struct {
	doc      *fpdf.Fpdf
	origin   Point // the top left corner of the page
	alpha    uint8 // the opacity in force
	pictures int   // how many have been drawn, which gives each its name
}

func (s *pdfSurface) place(p Point) (x, y float64) { return p.X - s.origin.X, p.Y - s.origin.Y }

// use makes c the colour of whatever is drawn next.
func (s *pdfSurface) use(c color.NRGBA) {
	s.doc.SetFillColor(int(c.R), int(c.G), int(c.B))
	s.doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
	s.doc.SetTextColor(int(c.R), int(c.G), int(c.B))
	if c.A != s.alpha {
		s.alpha = c.A
		s.doc.SetAlpha(float64(c.A)/255, "Normal")
	}
}

// paint calls draw with fpdf's word for filling, then with that for stroking, as the style asks.
func (s *pdfSurface) paint(style Style, draw func(how string)) {
	if style.Fill.A > 0 {
		s.use(style.Fill)
		draw("F")
	}
	if style.Stroke.A > 0 {
		s.use(style.Stroke)
		s.doc.SetLineWidth(style.Width)
		s.doc.SetDashPattern(style.Dash, 0)
		draw("D")
	}
}

func (s *pdfSurface) paths(paths [][]Point, closed bool, style Style) {
	s.paint(style, func(how string) {
		for _, path := range paths {
			s.doc.MoveTo(s.place(path[0]))
			for _, p := range path[1:] {
				s.doc.LineTo(s.place(p))
			}
			if closed {
				s.doc.ClosePath()
			}
		}
		s.doc.DrawPath(how)
	})
}

func (s *pdfSurface) circle(centre Point, radius float64, style Style) {
	x, y := s.place(centre)
	s.paint(style, func(how string) { s.doc.Circle(x, y, radius, how) })
}

func (s *pdfSurface) label(l Label) {
	s.use(l.Color)
	x, y := s.place(l.At)
	if l.Upward {
		s.doc.TransformBegin()
		s.doc.TransformRotate(90, x, y)
		defer s.doc.TransformEnd()
	}
	l.set(func(span Span, offset Point) {
		style := ""
		if span.Italic {
			style = "I"
		}
		s.doc.SetFont(pdfFont, style, l.Size*span.Level.scale())
		printable := strings.Map(func(r rune) rune {
			if _, ok := span.glyph(r); !ok {
				return standIn
			}
			return r
		}, span.Chars)
		s.doc.Text(x+offset.X, y+offset.Y, printable)
	})
}

func (s *pdfSurface) picture(area Rect, pixels *image.Paletted) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, pixels); err != nil {
		s.doc.SetError(err)
	}
	s.pictures++
	name, options := strconv.Itoa(s.pictures), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	s.doc.RegisterImageOptionsReader(name, options, &encoded)
	s.use(color.NRGBA{A: 255})
	x, y := s.place(area.Min)
	s.doc.ImageOptions(name, x, y, area.Width(), area.Height(), false, options, 0, "")
}
