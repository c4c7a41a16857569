// Package plot draws series that share an x axis, one panel for each: as text
// for a terminal, or as a file that needs nothing else to be viewed.
package plot

import (
	"math"
	"strconv"
)

// Figure is panels above each other. No coordinate may be negative.
type Figure struct {
	Title, Caption string
	// XLabel says what the shared axis counts.
	XLabel string
	Panels []Panel
}

// Panel is one series.
type Panel struct {
	Title string
	// Points are in the order of X.
	Points []Point
	// Dots draws each point alone, for events; otherwise a line joins them.
	Dots bool
}

// Point is one measurement.
type Point struct{ X, Y float64 }

// axis runs from 0 to ticks × step.
type axis struct {
	step  float64
	ticks int
}

// axisTo returns an axis with at most five round steps that reaches most.
func axisTo(most float64) axis {
	if most <= 0 {
		return axis{1, 1}
	}
	unit := math.Pow(10, math.Floor(math.Log10(most/5)))
	step := 10 * unit
	for _, round := range []float64{5, 2, 1} {
		if 5*round*unit >= most {
			step = round * unit
		}
	}
	return axis{step, int(math.Ceil(most / step))}
}

// share returns how far along the axis a value lies, from 0 to 1.
func (a axis) share(value float64) float64 { return min(max(value/a.step/float64(a.ticks), 0), 1) }

func (a axis) label(tick int) string {
	decimals := max(0, -int(math.Floor(math.Log10(a.step)+1e-9)))
	return strconv.FormatFloat(float64(tick)*a.step, 'f', decimals, 64)
}

func (f Figure) xAxis() axis {
	most := 0.0
	for _, panel := range f.Panels {
		for _, p := range panel.Points {
			most = max(most, p.X)
		}
	}
	return axisTo(most)
}

func (p Panel) yAxis() axis {
	most := 0.0
	for _, point := range p.Points {
		most = max(most, point.Y)
	}
	return axisTo(most)
}
