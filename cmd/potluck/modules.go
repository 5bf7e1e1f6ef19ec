package main

import (
	donation "potluck/modules/donation/module"
	giftcard "potluck/modules/giftcard/module"
	grouppurchase "potluck/modules/grouppurchase/module"
	savings "potluck/modules/savings/module"
	subscription "potluck/modules/subscription/module"
	"potluck/platform/api"
	"potluck/platform/app"
)

// modules is the one place where the modules are wired together.
var modules = []app.Builder{
	savings.New,
	giftcard.New,
	donation.New,
	subscription.New,
	grouppurchase.New,
	api.New,
}
