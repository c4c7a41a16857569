package browser

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
)

// verdicts keeps the errors that would have failed a test.
type verdicts struct {
	testing.TB
	errors []string
}

func (v *verdicts) Errorf(format string, args ...any) {
	v.errors = append(v.errors, fmt.Sprintf(format, args...))
}

func TestEveryErrorButAnExpectedStatusFailsTheTest(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/":
			w.Header().Set("Content-Security-Policy", "img-src 'none'")
			fmt.Fprint(w, `<!doctype html><img src="a.png"><script>console.error("logged"); throw new Error("thrown")</script>`)
		case "/teapot":
			w.WriteHeader(http.StatusTeapot)
		default:
			w.WriteHeader(http.StatusConflict)
		}
	}))
	t.Cleanup(server.Close)
	address, err := url.Parse(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	judged := &verdicts{TB: t}
	want := []string{"logged", "thrown", "img-src", "status of 409", "ERR_NAME_NOT_RESOLVED"}
	t.Run("browsing", func(t *testing.T) {
		judged.TB = t
		tab := Open(judged)
		tab.Expect(http.StatusTeapot, "/teapot")
		tab.Expect(http.StatusConflict, "/elsewhere")
		tab.Go(server.URL)
		// Only the resolver's rules keep this other way of writing our own server from working.
		alias := "http://[::ffff:127.0.0.1]:" + address.Port()
		Eval[bool](tab, `Promise.allSettled(["/teapot", "/conflict", "`+alias+`"].map(url => fetch(url))).then(() => true)`)
		for deadline := time.Now().Add(patience); !noted(tab, want) && time.Now().Before(deadline); {
			time.Sleep(pollInterval)
		}
	})
	if judged.Skipped() {
		t.Skip("there is no browser")
	}
	report := strings.Join(judged.errors, "\n")
	for _, words := range want {
		if !strings.Contains(report, words) || strings.Contains(report, "status of 418") {
			t.Fatalf("want %q and no status 418 in:\n%s", words, report)
		}
	}
}

func noted(tab *Tab, want []string) bool {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	var all strings.Builder
	for _, message := range tab.errors {
		all.WriteString(message.Text)
	}
	for _, words := range want {
		if !strings.Contains(all.String(), words) {
			return false
		}
	}
	return true
}
