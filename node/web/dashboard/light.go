package dashboard

import "net/http"

// lightFiles stand in for the menu and the first page on a light node.
var lightFiles = map[string]string{
	"/dashboard/pages.js":          "/dashboard/light-pages.js",
	"/dashboard/pages/overview.js": "/dashboard/pages/light.js",
}

// LightHandler is Handler with only the pages that a light node can fill.
func LightHandler() http.Handler {
	all := Handler()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if path, replaced := lightFiles[r.URL.Path]; replaced {
			r = r.Clone(r.Context())
			r.URL.Path = path
		}
		all.ServeHTTP(w, r)
	})
}
