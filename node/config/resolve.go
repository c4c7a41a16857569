package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/repute-net/repute/node/datadir"
)

// Sources are the places that settings come from.
type Sources struct {
	// Flags holds the values given on the command line, by option name.
	Flags map[string][]string
	// Getenv reads an environment variable. An empty one counts as unset.
	Getenv func(name string) string
	// File is a config file that must exist. Without it, the data folder's is
	// read if it has one.
	File string
}

// value is one setting as it was given, and where, for error messages.
type value struct{ text, origin string }

// layer holds what one source says, by option name.
type layer map[string][]value

// Resolve merges the sources and checks every value that counts. A list is
// taken whole from the strongest source that names it.
func Resolve(from Sources) (Settings, error) {
	layers := []layer{flagLayer(from.Flags), envLayer(from.Getenv)}
	file, err := fileLayer(from.File, layers)
	if err != nil {
		return Settings{}, err
	}
	return merge(append(layers, file))
}

// DevDir is the data folder of --dev when none is named. It lies beside the
// default one, so that trying things out never touches a real identity.
func DevDir() (datadir.Dir, error) {
	dir, err := datadir.Default()
	if err != nil {
		return "", err
	}
	return datadir.Dir(filepath.Clean(dir) + "-dev"), nil
}

func flagLayer(flags map[string][]string) layer {
	l := layer{}
	for name, texts := range flags {
		for _, text := range texts {
			l[name] = append(l[name], value{text, "--" + name})
		}
	}
	return l
}

func envLayer(getenv func(string) string) layer {
	l := layer{}
	for _, option := range Options {
		name := EnvName(option.Name)
		texts := []string{getenv(name)}
		if option.Kind == List {
			texts = strings.Split(texts[0], ",")
		}
		for _, text := range texts {
			if text = strings.TrimSpace(text); text != "" {
				l[option.Name] = append(l[option.Name], value{text, name})
			}
		}
	}
	return l
}

// fileLayer reads the named file, or else that of the data folder which the
// stronger layers choose.
func fileLayer(path string, stronger []layer) (layer, error) {
	if path != "" {
		return readFile(path)
	}
	sofar, err := merge(stronger)
	if err != nil {
		return nil, err
	}
	l, err := readFile(sofar.Data.ConfigFile())
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return layer{}, nil
	}
	if data := l["data"]; len(data) > 0 {
		return nil, fmt.Errorf("%s: a config file inside a data folder can't name a data folder; remove the line, or pass the file with --config", data[0].origin)
	}
	return l, err
}

// merge applies, for each option, the first layer that speaks of it.
func merge(layers []layer) (Settings, error) {
	s := Settings{Port: defaultPort, API: DefaultAPI, MinFree: DefaultMinFreeMB << 20}
	chosen := layer{}
	overruled := map[string]bool{}
	for _, l := range layers {
		var rivals []string
		for _, option := range Options {
			values := l[option.Name]
			if len(values) == 0 || len(chosen[option.Name]) > 0 || overruled[option.Name] {
				continue
			}
			if err := option.apply(&s, values); err != nil {
				return Settings{}, err
			}
			chosen[option.Name] = values
			if !option.isOff(values) {
				rivals = append(rivals, option.rival)
			}
		}
		for _, rival := range rivals {
			overruled[rival] = true
		}
	}
	if other := slices.Concat(chosen["network"], chosen["join"]); s.Dev && len(other) > 0 {
		return Settings{}, fmt.Errorf("%s and %s each choose a network; give only one of them", chosen["dev"][0].origin, other[0].origin)
	}
	if s.Light && s.Archive {
		return Settings{}, fmt.Errorf("%s keeps no blocks and %s keeps them all; give only one of them", chosen["light"][0].origin, chosen["archive"][0].origin)
	}
	if s.Data != "" {
		return s, nil
	}
	var err error
	s.Data, err = defaultDir(s.Dev)
	return s, err
}

func defaultDir(dev bool) (datadir.Dir, error) {
	if dev {
		return DevDir()
	}
	dir, err := datadir.Default()
	return datadir.Dir(dir), err
}

func (o Option) apply(s *Settings, values []value) error {
	if len(values) > maxListItems {
		return fmt.Errorf("%s: %s may have at most %d values", values[maxListItems].origin, o.Name, maxListItems)
	}
	for _, v := range values {
		// An empty value is mostly an unset shell variable. Falling back to the
		// default would then open the wrong folder or network.
		if v.text == "" {
			return fmt.Errorf("%s: %s needs a value", v.origin, o.Name)
		}
		if err := o.set(s, v.text); err != nil {
			return fmt.Errorf("%s: %w", v.origin, err)
		}
	}
	return nil
}

// isOff reports whether the values turn a switch off, which chooses nothing.
func (o Option) isOff(values []value) bool {
	var on bool
	return o.Kind == Switch && parseSwitch(values[0].text, &on) == nil && !on
}

func find(name string) (Option, bool) {
	i := slices.IndexFunc(Options, func(o Option) bool { return o.Name == name })
	if i < 0 {
		return Option{}, false
	}
	return Options[i], true
}
