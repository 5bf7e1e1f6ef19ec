package main

import (
	"potluck/platform/api"
	"potluck/platform/app"
)

// modules is the one place where the modules are wired together.
var modules = []app.Builder{
	api.New,
}
