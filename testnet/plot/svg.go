package plot

import (
	"bytes"
	"fmt"
	"html"
)

// The layout, in pixels.
const (
	width       = 860
	left, right = 80, 30
	header      = 70
	panelHeight = 220
	plotTop     = 30
	plotHeight  = 150
)

const style = `text{font:13px system-ui,sans-serif;fill:#444}.title{font-weight:600;font-size:15px;fill:#111}` +
	`line{stroke:#ddd}polyline{fill:none;stroke:#1d5fb8;stroke-width:2;stroke-linejoin:round}circle{fill:#1d5fb8}`

// SVG draws the figure as an image.
func (f Figure) SVG() []byte {
	var out bytes.Buffer
	height := header + len(f.Panels)*panelHeight + 10
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" role="img"><title>%s</title><style>%s</style>`+"\n",
		width, height, html.EscapeString(f.Title), style)
	out.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	text(&out, left, 28, `class="title"`, f.Title)
	text(&out, left, 50, "", f.Caption)
	for i, panel := range f.Panels {
		panel.draw(&out, f.xAxis(), float64(header+i*panelHeight+plotTop))
	}
	text(&out, (left+width-right)/2, float64(height-10), `text-anchor="middle"`, f.XLabel)
	out.WriteString("</svg>\n")
	return out.Bytes()
}

// HTML draws the figure as a page.
func (f Figure) HTML() []byte {
	return fmt.Appendf(nil, `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>%s</title>
<body style="max-width:%dpx;margin:auto">
%s</body></html>
`, html.EscapeString(f.Title), width, f.SVG())
}

func (p Panel) draw(out *bytes.Buffer, x axis, top float64) {
	y := p.yAxis()
	across := func(value float64) float64 { return left + x.share(value)*(width-left-right) }
	down := func(value float64) float64 { return top + (1-y.share(value))*plotHeight }
	text(out, left, top-12, `class="title"`, p.Title)
	for tick := range y.ticks + 1 {
		at := down(float64(tick) * y.step)
		fmt.Fprintf(out, `<line x1="%d" x2="%d" y1="%.1f" y2="%.1f"/>`, left, width-right, at, at)
		text(out, left-8, at+4, `text-anchor="end"`, y.label(tick))
	}
	for tick := range x.ticks + 1 {
		text(out, across(float64(tick)*x.step), down(0)+18, `text-anchor="middle"`, x.label(tick))
	}
	if p.Dots {
		for _, point := range p.Points {
			fmt.Fprintf(out, `<circle cx="%.1f" cy="%.1f" r="2.5"/>`+"\n", across(point.X), down(point.Y))
		}
		return
	}
	out.WriteString(`<polyline points="`)
	for _, point := range p.Points {
		fmt.Fprintf(out, "%.1f,%.1f ", across(point.X), down(point.Y))
	}
	out.WriteString("\"/>\n")
}

func text(out *bytes.Buffer, x, y float64, attributes, content string) {
	fmt.Fprintf(out, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(content))
}
