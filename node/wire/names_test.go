package wire_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Heights are unsigned and times are not, so the type shows which a field holds.
func TestANameThatEndsInAtHoldsATime(t *testing.T) {
	named := regexp.MustCompile(`json:"(\w+_at)[",]`)
	paths, err := filepath.Glob("*.go")
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			field, ok := node.(*ast.Field)
			if !ok || field.Tag == nil {
				continue
			}
			if name := named.FindStringSubmatch(field.Tag.Value); name != nil {
				checked++
				if kind := types.ExprString(field.Type); strings.TrimPrefix(kind, "*") != "int64" {
					t.Errorf("%s: %s is a %s, not Unix seconds; end a height's name in _height or _from", path, name[1], kind)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("found no field to check")
	}
}
