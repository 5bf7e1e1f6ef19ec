package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

// breach says why a file may not import a package, or nothing.
func breach(file, imported string) string {
	own, theirs := strings.Split(file, "/"), strings.Split(strings.TrimPrefix(imported, "potluck/"), "/")
	switch toModule := strings.HasPrefix(imported, "potluck/modules/"); {
	case toModule && own[0] == "modules" && own[1] != theirs[1]:
		return "a module never imports another"
	case toModule && own[0] != "modules" && own[0] != "cmd":
		return "only cmd wires modules in"
	case own[0] == "modules" && len(own) == 3 && !strings.HasSuffix(file, "_test.go") &&
		(strings.Contains(imported, "gin-gonic") || imported == "potluck/platform/server"):
		return "a module's rules know nothing of the server"
	}
	return ""
}

func TestImportsKeepToTheLayers(t *testing.T) {
	checked, root := 0, os.DirFS("../..")
	must(t, fs.WalkDir(root, ".", func(file string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(file) != ".go" {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), "../../"+file, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, imported := range parsed.Imports {
			if checked++; breach(file, strings.Trim(imported.Path.Value, `"`)) != "" {
				t.Errorf("%s imports %s: %s", file, imported.Path.Value, breach(file, strings.Trim(imported.Path.Value, `"`)))
			}
		}
		return nil
	}))
	if checked == 0 || breach("modules/savings/goal.go", "potluck/modules/giftcard") == "" || breach("platform/app/app.go", "potluck/modules/savings") == "" {
		t.Error("the check itself is broken")
	}
}
