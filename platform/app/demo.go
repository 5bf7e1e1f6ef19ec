package app

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"

	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// DemoName is the demo partner's.
const DemoName = "demo"

// SeedDemo adds the demo partner and its sample data, unless an earlier run has. The partner's key
// is derived from the server key, so that every run can print it though none stores it.
func (a *App) SeedDemo(ctx context.Context) (Access, error) {
	access := Access{
		URL: a.Config.PublicURL, Name: DemoName,
		Key: auth.SecretPrefix + hex.EncodeToString(a.Key.Hash("demo key", ""))[:auth.SecretLength],
	}
	if _, err := a.Keys.Find(ctx, access.Key); !errors.Is(err, auth.ErrUnknownKey) {
		return access, err
	}
	p, _, err := a.AddPartner(ctx, partner.Draft{Name: DemoName, Sandbox: true}, auth.Draft{Label: "demo", Secret: access.Key})
	if fault.IsKind(err, fault.Conflict) {
		return Access{}, errors.New("demo: there is a partner named demo that the demo's key does not open; start without --demo")
	}
	if err != nil {
		return Access{}, err
	}
	// This happens once only, so an interrupt waits for it instead of leaving half the data.
	ctx = context.WithoutCancel(ctx)
	for _, module := range a.Modules {
		if module.Demo.Seed == nil {
			continue
		}
		if err := module.Demo.Seed(ctx, p); err != nil {
			return Access{}, fmt.Errorf("demo: sample data for %s: %w", module.Name, err)
		}
	}
	return access, nil
}
