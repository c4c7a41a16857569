package plot

import (
	"bytes"
	"fmt"
	"math"
	"strings"
)

const (
	textColumns = 66
	textRows    = 8
	textMargin  = 10
)

// Text draws the panels in ASCII, within 80 columns.
func (f Figure) Text() string {
	var out strings.Builder
	x := f.xAxis()
	for _, panel := range f.Panels {
		y := panel.yAxis()
		fmt.Fprintln(&out, panel.Title)
		grid := make([][]byte, textRows)
		for i := range grid {
			grid[i] = bytes.Repeat([]byte{' '}, textColumns)
		}
		for _, p := range panel.Points {
			row, column := math.Round((1-y.share(p.Y))*(textRows-1)), math.Round(x.share(p.X)*(textColumns-1))
			grid[int(row)][int(column)] = '*'
		}
		labels := [textRows]string{0: y.label(y.ticks), textRows - 1: "0"}
		for i, cells := range grid {
			fmt.Fprintf(&out, "%*s |%s\n", textMargin, labels[i], bytes.TrimRight(cells, " "))
		}
		fmt.Fprintf(&out, "%*s +%s\n", textMargin, "", strings.Repeat("-", textColumns))
		fmt.Fprintf(&out, "%*s  0%*s\n", textMargin, "", textColumns-1, x.label(x.ticks)+" "+f.XLabel)
	}
	return out.String()
}
