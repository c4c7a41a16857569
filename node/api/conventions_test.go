package api_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// borrowedNames are spelled as in DID documents, Duniter's parameters and the
// scoring system's own specification.
var borrowedNames = strings.Fields(`@context assertionMethod publicKeyMultibase verificationMethod
	idtyWindow msValidity sigPeriod sigQty sigStock sigValidity sigWindow stepMax
	A K R T V bitmapCID leafHash payloadCID seqNo statuslistURI validFrom`)

// undescribed is anon.Root, a type of the rules, which carry no text for the API.
const undescribed = "Root"

// fieldType is a schema's type, with or without null.
type fieldType string

func (f *fieldType) UnmarshalJSON(raw []byte) error {
	name, _, _ := strings.Cut(strings.TrimLeft(string(raw), "[\" \n"), `"`)
	*f = fieldType(name)
	return nil
}

func TestFieldsKeepToTheConventions(t *testing.T) {
	var described struct {
		Components struct {
			Schemas map[string]struct {
				Properties map[string]struct {
					Type        fieldType
					Description string
				}
			}
		}
	}
	must(t, json.Unmarshal([]byte(get(t, still(t, me).OwnerURL+"/openapi.json").hasStatus(200).body), &described))
	if len(described.Components.Schemas) < 100 {
		t.Fatalf("only %d schemas", len(described.Components.Schemas))
	}
	snake := regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)
	for schema, s := range described.Components.Schemas {
		for name, field := range s.Properties {
			inSeconds := name == "at" || strings.HasSuffix(name, "_at") || strings.HasSuffix(name, "_seconds")
			for rule, broken := range map[string]bool{
				"names are in snake case":                   !snake.MatchString(name) && !slices.Contains(borrowedNames, name),
				"_at and _seconds are whole seconds":        inSeconds && (field.Type != "integer" || strings.Contains(field.Description, "millis")),
				"time is in milliseconds, and says so":      name == "time" && schema != undescribed && !strings.Contains(field.Description, "Unix milliseconds"),
				"an expiry is named expires_at":             name == "expires" || name == "expiry",
				"warning is a sentence and warnings a list": name == "warning" && field.Type != "string" || name == "warnings" && field.Type != "array",
			} {
				if broken {
					t.Errorf("%s.%s breaks the rule that %s", schema, name, rule)
				}
			}
		}
	}
}
