package signin

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
)

const (
	appPrefix = "signin/app/"
	maxApps   = 256
)

func (s *Service) loadApps() error {
	s.apps = map[string]App{}
	return s.local.Scan([]byte(appPrefix), nil, func(_, value []byte) (bool, error) {
		var app App
		if err := json.Unmarshal(value, &app); err != nil {
			return false, err
		}
		// Such an application admits nobody, but must not keep the node from starting.
		app.compiled, app.broken = policy.Compile(app.Policy)
		if app.Anonymous && app.broken == nil {
			app.bar, app.broken = app.compiled.Bar()
		}
		s.apps[app.ID] = app
		return true, nil
	})
}

// AddApp registers an application. The secret, which only a confidential OpenID
// Connect client gets, can't be had again. A bad policy is a *policy.Error.
func (s *Service) AddApp(ctx context.Context, request wire.AppRequest) (app App, secret string, err error) {
	if app, err = newApp(request); err != nil {
		return App{}, "", err
	}
	if app.Anonymous {
		if _, err := s.Setup(ctx, app); err != nil {
			return App{}, "", err
		}
	}
	app.ID, app.CreatedAt = strings.ToLower(rand.Text()), time.Now().Unix()
	if !app.Public && len(app.RedirectURIs) > 0 {
		secret = rand.Text() + rand.Text()
		hash := sha256.Sum256([]byte(secret))
		app.SecretHash = hash[:]
	}
	record, err := json.Marshal(app)
	if err != nil {
		return App{}, "", err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.checkRoom(app); err != nil {
		return App{}, "", err
	}
	if err := s.local.Put([]byte(appPrefix+app.ID), record); err != nil {
		return App{}, "", err
	}
	s.apps[app.ID] = app
	return app, secret, nil
}

func (s *Service) checkRoom(app App) error {
	if len(s.apps) >= maxApps {
		return refusal.New(BadApp, "a node serves at most %d applications; remove one first", maxApps)
	}
	for _, other := range s.apps {
		if sameName(other.Name, app.Name) {
			return refusal.New(AppExists, "there is already an application named %q; choose another name, or remove it first", other.Name)
		}
		for _, origin := range app.Origins {
			if slices.Contains(other.Origins, origin) {
				return refusal.New(AppExists, "%s already belongs to the application %q", origin, other.Name)
			}
		}
	}
	return nil
}

// sameName folds case as Subject does, so that no two applications share subjects.
func sameName(a, b string) bool {
	a, b = strings.ToLower(a), strings.ToLower(b)
	return a == b
}

// RemoveApp forgets the application with that ID or else that name. Its
// sign-ins and tokens stop working at once.
func (s *Service) RemoveApp(idOrName string) (App, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	app, ok := s.apps[idOrName]
	if !ok {
		app, ok = s.find(func(a App) bool { return sameName(a.Name, idOrName) })
	}
	if !ok {
		return App{}, refusal.New(NoSuchApp, "no application has the client ID or name %.80q; `repute app list` shows them", idOrName)
	}
	if err := s.local.Delete([]byte(appPrefix + app.ID)); err != nil {
		return App{}, err
	}
	delete(s.apps, app.ID)
	return app, nil
}

// Apps lists the applications by name.
func (s *Service) Apps() []App {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.SortedFunc(maps.Values(s.apps), func(a, b App) int { return cmp.Compare(a.Name, b.Name) })
}

// App returns the application with that ID.
func (s *Service) App(id string) (App, bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	app, ok := s.apps[id]
	return app, ok
}

// AppForOrigin returns the application that forward auth guards at a normalized origin.
func (s *Service) AppForOrigin(origin string) (App, bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.find(func(a App) bool { return slices.Contains(a.Origins, origin) })
}

// GuardsHost reports whether forward auth guards an origin with that host name.
func (s *Service) GuardsHost(host string) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	_, ok := s.find(func(a App) bool {
		return slices.ContainsFunc(a.Origins, func(origin string) bool {
			u, err := url.Parse(origin)
			return err == nil && u.Hostname() == host
		})
	})
	return ok
}

func (s *Service) find(matches func(App) bool) (App, bool) {
	for _, app := range s.apps {
		if matches(app) {
			return app, true
		}
	}
	return App{}, false
}
