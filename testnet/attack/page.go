package attack

import (
	"bytes"
	_ "embed"
	"html/template"

	"github.com/repute-net/repute/testnet/plot"
)

//go:embed page.html
var pageSource string

// HTML draws the report as a page that needs nothing else to be viewed.
func (r Report) HTML() ([]byte, error) {
	page, err := template.New("page").Funcs(template.FuncMap{
		"plots":  plots,
		"stroke": func(n int) template.HTMLAttr { return template.HTMLAttr(plot.Stroke(n)) },
	}).Parse(pageSource)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = page.Execute(&out, r)
	return out.Bytes(), err
}

// plots holds no text of the user's.
func plots(o Outcome) template.HTML {
	admitted := plot.Comparison{Title: "Sybils admitted", XLabel: "day", Log: true}
	refused := plot.Comparison{Title: "Honest refused, in percent", XLabel: "day"}
	for _, v := range o.Policies {
		var sybils, honest []plot.Point
		for _, c := range v.curve {
			sybils = append(sybils, plot.Point{X: float64(c.Day), Y: float64(c.SybilsAdmitted)})
			honest = append(honest, plot.Point{X: float64(c.Day), Y: c.refusedPercent()})
		}
		admitted.Series, refused.Series = append(admitted.Series, sybils), append(refused.Series, honest)
	}
	return template.HTML(append(admitted.SVG(), refused.SVG()...))
}
