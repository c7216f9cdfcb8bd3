package figure

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"epic/internal/report/figure/canvas"
)

// A HeatMap colours a grid by numbers and draws a colour bar. Z[row][column] is the value at
// X[column] and Y[row], which rise or fall steadily. A value without a place, such as NaN, is white.
type HeatMap struct {
	X, Y []float64
	Z    [][]float64
	Bar  Axis // the label and scale of the colours
}

// shades is the number of colours in a heat map. A picture's palette has them, then white.
const shades = 255

func (h HeatMap) measure(x, y *extent) error {
	if _, err := h.scale(); err != nil {
		return err
	}
	return measureGrid(x, y, h.X, h.Y, h.Z)
}

func (HeatMap) keys() []key { return nil }

func (h HeatMap) scale() (scale, error) {
	values := extent{log: h.Bar.Log}
	for _, row := range h.Z {
		values.add(row...)
	}
	return h.Bar.scale(values)
}

func gradientPalette() color.Palette {
	palette := make(color.Palette, shades, shades+1)
	for i := range palette {
		palette[i] = gradientAt(float64(i) / (shades - 1)).solid()
	}
	return append(palette, White.solid())
}

func (h HeatMap) paint(p *plot) {
	s, _ := h.scale() // The method measure has checked it.
	p.paintGrid(h.X, h.Y, gradientPalette(), func(row, column int) uint8 {
		share := s.share(h.Z[row][column])
		if math.IsNaN(share) {
			return shades
		}
		return uint8(math.Round(min(max(share, 0), 1) * (shades - 1)))
	})
}

// drawBar draws the scale of the colours to the right of a frame.
func (h HeatMap) drawBar(c *canvas.Canvas, frame canvas.Rect) {
	const gap, width = 12, 10
	s, _ := h.scale() // The method measure has checked it.
	bar := canvas.Box(frame.Max.X+gap, frame.Min.Y, width, frame.Height())
	pixels := image.NewPaletted(image.Rect(0, 0, 1, shades), gradientPalette())
	for i := range pixels.Pix {
		pixels.Pix[i] = uint8(shades - 1 - i)
	}
	c.Picture(bar, pixels)
	c.Polygons(Black.stroke(frameLineWidth), bar.Corners())
	drawVerticalAxis(c, bar, s, h.Bar.Label, 1)
}

// A CategoryMap colours a grid by kinds and lists them in the legend. Index[row][column] is the
// place in Names of the kind at X[column] and Y[row]. Any other number leaves the cell white.
type CategoryMap struct {
	X, Y   []float64
	Index  [][]int
	Names  []Text
	Colors []Color // none, or one for each name
}

func (m CategoryMap) measure(x, y *extent) error {
	if len(m.Names) > shades || len(m.Colors) > 0 && len(m.Colors) != len(m.Names) {
		return fmt.Errorf("a map of %d kinds with %d colours cannot be drawn", len(m.Names), len(m.Colors))
	}
	return measureGrid(x, y, m.X, m.Y, m.Index)
}

// color returns that of kind i.
func (m CategoryMap) color(i int) Color {
	if len(m.Colors) > 0 {
		return m.Colors[i]
	}
	fills := [...]Color{SkyBlue, Orange, Green, Yellow, Blue, Vermilion, Purple, LightGrey}
	// Once the fills run out, they come again: mixed half with white, half with black, three quarters with white, …
	round := i / len(fills)
	tint, share := [...]Color{Black, White}[round%2], 1-math.Pow(0.5, float64((round+1)/2))
	return fills[i%len(fills)].mix(tint, share)
}

func (m CategoryMap) keys() []key {
	keys := make([]key, len(m.Names))
	for i, name := range m.Names {
		keys[i] = key{name, sample{shape: patchSample, color: m.color(i), size: 1}}
	}
	return keys
}

func (m CategoryMap) paint(p *plot) {
	var palette color.Palette
	for i := range m.Names {
		palette = append(palette, m.color(i).solid())
	}
	p.paintGrid(m.X, m.Y, append(palette, White.solid()), func(row, column int) uint8 {
		if i := m.Index[row][column]; 0 <= i && i < len(m.Names) {
			return uint8(i)
		}
		return uint8(len(m.Names))
	})
}

// measureGrid checks that there is a cell for each pair of x and y, and adds the cells' borders to the ranges.
func measureGrid[Cell int | float64](x, y *extent, xs, ys []float64, cells [][]Cell) error {
	if len(xs) == 0 || len(ys) == 0 || len(cells) != len(ys) {
		return fmt.Errorf("a map of %d by %d cells has %d rows", len(xs), len(ys), len(cells))
	}
	for _, row := range cells {
		if len(row) != len(xs) {
			return fmt.Errorf("a map of %d columns has a row of %d", len(xs), len(row))
		}
	}
	x.add(cellEdges(xs, x.log)...)
	y.add(cellEdges(ys, y.log)...)
	return nil
}

// cellEdges returns the borders of the cells around centres: halfway between neighbours.
func cellEdges(centres []float64, log bool) []float64 {
	// between returns the value at a share of the way from a to b on the axis.
	between := func(a, b, share float64) float64 {
		if log {
			return a * math.Pow(b/a, share)
		}
		return a + (b-a)*share
	}
	n := len(centres)
	if n == 1 {
		if centres[0] == 0 {
			return []float64{-0.5, 0.5}
		}
		return []float64{0.9 * centres[0], 1.1 * centres[0]}
	}
	edges := []float64{between(centres[0], centres[1], -0.5)}
	for i := 1; i < n; i++ {
		edges = append(edges, between(centres[i-1], centres[i], 0.5))
	}
	return append(edges, between(centres[n-2], centres[n-1], 1.5))
}

// cellsAlong returns the cell under each of count pixels along an axis, or -1.
func cellsAlong(s scale, centres []float64, count int) []int {
	cells := slices.Repeat([]int{-1}, count)
	edges := cellEdges(centres, s.log)
	for cell := range centres {
		a, b := s.share(edges[cell]), s.share(edges[cell+1])
		if math.IsNaN(a + b) {
			continue
		}
		pixel := func(share float64) int { return int(math.Round(min(max(share, 0), 1) * float64(count))) }
		for i := pixel(min(a, b)); i < pixel(max(a, b)); i++ {
			cells[i] = cell
		}
	}
	return cells
}

// paintGrid fills the frame with a picture that is fine enough to keep the cells' edges sharp
// in viewers that smooth pictures. The palette's last colour is that of the background.
func (p *plot) paintGrid(xs, ys []float64, palette color.Palette, shade func(row, column int) uint8) {
	const pixelsPerPoint = 2
	width, height := int(pixelsPerPoint*p.frame.Width()), int(pixelsPerPoint*p.frame.Height())
	columns, rows := cellsAlong(p.x, xs, width), cellsAlong(p.y, ys, height)
	pixels := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	for y, row := range rows {
		for x, column := range columns {
			index := uint8(len(palette) - 1)
			if row >= 0 && column >= 0 {
				index = shade(row, column)
			}
			pixels.SetColorIndex(x, height-1-y, index)
		}
	}
	p.canvas.Picture(p.frame, pixels)
}
