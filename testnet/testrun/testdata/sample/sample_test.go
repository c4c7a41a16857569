package sample

import (
	"os"
	"testing"
)

func TestPasses(t *testing.T) { t.Log("chatter") }

func TestSkips(t *testing.T) {
	t.Run("inner", func(t *testing.T) { t.Skip("install a teapot") })
}

func TestFails(t *testing.T) { t.Error("the tea is cold") }

func TestExits(t *testing.T) {
	t.Log("last words")
	os.Exit(3)
}
