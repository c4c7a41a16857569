package plot_test

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/repute-net/repute/testnet/plot"
)

var figure = plot.Figure{Title: "<script> & co", XLabel: "days", Panels: []plot.Panel{
	{Title: "Rising", Points: []plot.Point{{X: 0, Y: 0}, {X: 10, Y: 0.5}}},
	{Title: "Empty", Dots: true},
}}

func TestTextPutsTheEndsInTheCorners(t *testing.T) {
	lines := strings.Split(figure.Text(), "\n")
	if top, bottom := lines[1], lines[8]; top != "       0.5 |"+strings.Repeat(" ", 65)+"*" || bottom != "         0 |*" {
		t.Errorf("the plot is\n%s", figure.Text())
	}
}

func TestAnImageIsXMLInWhichTextStaysText(t *testing.T) {
	var image struct {
		Title string `xml:"title"`
		Line  struct {
			Points string `xml:"points,attr"`
		} `xml:"polyline"`
	}
	if err := xml.Unmarshal(figure.SVG(), &image); err != nil || image.Title != figure.Title || image.Line.Points != "80.0,250.0 830.0,100.0 " {
		t.Errorf("the image is %+v, %v", image, err)
	}
	if page := string(figure.HTML()); strings.Contains(page, "<script") || !strings.Contains(page, "<polyline") {
		t.Errorf("the page is %s", page)
	}
}
