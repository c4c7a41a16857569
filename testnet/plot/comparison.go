package plot

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strings"
)

// Comparison is several series in one small panel, to be set in a page.
type Comparison struct {
	Title, XLabel string
	Series        [][]Point
	// Log spaces the y axis by powers of ten, above a line for 0. It is for counts.
	Log bool
}

// Stroke returns the SVG attributes of the nth series' line, for a legend. The
// dashes keep lines apart that lie on each other.
func Stroke(n int) string {
	colours := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222", "#e69f00", "#56b4e9"}
	dashes := []string{"none", "10 4", "6 6", "3 5", "1 5"}
	return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="2.5" stroke-dasharray="%s"`, colours[n%len(colours)], dashes[n%len(dashes)])
}

// SVG draws the comparison as an image.
func (c Comparison) SVG() []byte {
	const wide, high, inset, top, tall, grey = 440, 250, 56, 36, 170, `font-size="12" fill="#444" `
	var mostX, mostY float64
	for _, series := range c.Series {
		for _, p := range series {
			mostX, mostY = max(mostX, p.X), max(mostY, c.height(p.Y))
		}
	}
	x, y := axisTo(max(mostX, 5)), axisTo(max(mostY, 5))
	if c.Log {
		y = axis{1, max(int(math.Ceil(mostY)), 2)}
	}
	across := func(value float64) float64 { return inset + x.share(value)*(wide-inset-20) }
	down := func(value float64) float64 { return top + (1-y.share(value))*tall }

	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" role="img"><title>%s</title>`+"\n", wide, high, html.EscapeString(c.Title))
	text(&out, inset, 18, `font-size="14" font-weight="600"`, c.Title)
	for tick := range y.ticks + 1 {
		at, label := down(float64(tick)*y.step), y.label(tick)
		if c.Log && tick > 0 {
			label = powerOfTen(tick - 1)
		}
		fmt.Fprintf(&out, `<line x1="%d" x2="%d" y1="%.1f" y2="%.1f" stroke="#ddd"/>`, inset, wide-20, at, at)
		text(&out, inset-8, at+4, grey+`text-anchor="end"`, label)
	}
	for tick := range x.ticks + 1 {
		text(&out, across(float64(tick)*x.step), down(0)+18, grey+`text-anchor="middle"`, x.label(tick))
	}
	text(&out, (inset+wide-20)/2, high-8, grey+`text-anchor="middle"`, c.XLabel)
	for n, series := range c.Series {
		var points strings.Builder
		for _, p := range series {
			fmt.Fprintf(&points, "%.1f,%.1f ", across(p.X), down(c.height(p.Y)))
		}
		fmt.Fprintf(&out, `<polyline %s points="%s"/>`+"\n", Stroke(n), points.String())
		if len(series) == 1 {
			fmt.Fprintf(&out, `<circle %s cx="%.1f" cy="%.1f" r="%d"/>`+"\n", Stroke(n), across(series[0].X), down(c.height(series[0].Y)), 3+2*n)
		}
	}
	out.WriteString("</svg>\n")
	return out.Bytes()
}

func (c Comparison) height(value float64) float64 {
	if c.Log && value >= 1 {
		return 1 + math.Log10(value)
	}
	return value
}

// powerOfTen writes 10^n as in 100 or 10k.
func powerOfTen(n int) string {
	suffixes := []string{"", "k", "M", "G", "T"}
	group := min(n/3, len(suffixes)-1)
	return "1" + strings.Repeat("0", n-3*group) + suffixes[group]
}
