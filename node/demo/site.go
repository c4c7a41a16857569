package demo

import (
	"crypto/sha256"
	"embed"
	"html/template"
	"net/http"

	"github.com/repute-net/repute/node/client/gate"
	"github.com/repute-net/repute/node/wire"
)

//go:embed page.html style.css
var files embed.FS

var page = template.Must(template.ParseFS(files, "page.html"))

// welcome is what the page shows.
type welcome struct {
	Subject, Policy, SignOut string
	Anonymous                bool
	Badge                    badge
}

// site knows nothing of keys or sign-in. All that it gets is gate.Subject.
func site(app wire.App) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /style.css", http.FileServerFS(files))
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		subject := gate.Subject(r.Context())
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Cache-Control", "no-store") // so that Back after sign-out meets the gate
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'")
		_ = page.Execute(w, welcome{subject, app.Policy, gate.SignOutPath, app.Anonymous, badgeOf(subject)}) // a visitor who left needs no answer
	})
	return mux
}

// badge is a picture of a subject, by which visitors can see that the site
// knows them again.
type badge struct {
	Hue   int
	Cells []cell
}

type cell struct{ X, Y int }

// badgeOf fills a mirrored five by five grid.
func badgeOf(subject string) badge {
	const side, half = 5, 3
	sum := sha256.Sum256([]byte(subject))
	b := badge{Hue: int(sum[side*half]) * 360 / 256}
	for i, bits := range sum[:side*half] {
		if x, y := i%half, i/half; bits&1 == 1 {
			b.Cells = append(b.Cells, cell{x, y}, cell{side - 1 - x, y})
		}
	}
	return b
}
