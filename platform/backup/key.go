package backup

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/jmoiron/sqlx"

	"potluck/platform/secret"
)

// planKey returns the step that makes the backup's server key this installation's. It never loses a
// key: the one that an empty database was set up with is moved aside, and any other is an error.
func (r *Reader) planKey(ctx context.Context, tx *sqlx.Tx, to Target) (install func() error, err error) {
	wanted, err := secret.ParseKey(r.ServerKey)
	if err != nil {
		return nil, damaged(err)
	}
	if err := refuseOtherKeyInUse(ctx, tx, wanted); err != nil {
		return nil, err
	}
	present, source, err := secret.Read(to.ServerKey, to.DataDir)
	switch {
	case errors.Is(err, secret.ErrNoKey):
		return func() error { return wanted.Save(to.DataDir) }, nil
	case err != nil:
		return nil, err
	case present.Reveal() == wanted.Reveal():
		return func() error { return nil }, nil
	}
	unused, err := present.IsOf(ctx, tx)
	if err != nil {
		return nil, err
	}
	if !unused || to.ServerKey != "" {
		return nil, fmt.Errorf("%s is not the backup's server key: move it away, or restore with another --data", source)
	}
	return func() error {
		if err := os.Rename(source, source+".replaced"); err != nil {
			return err
		}
		return wanted.Save(to.DataDir)
	}, nil
}

// refuseOtherKeyInUse keeps a running server from writing to the restored data under the key it started with.
func refuseOtherKeyInUse(ctx context.Context, tx *sqlx.Tx, wanted *secret.Key) error {
	same, err := wanted.IsOf(ctx, tx)
	if err != nil || same {
		return err
	}
	var inUse bool
	err = tx.GetContext(ctx, &inUse, `
		SELECT EXISTS (SELECT FROM platform.server_key) AND EXISTS (SELECT FROM jobs.river_leader WHERE expires_at > now())`)
	if err == nil && inUse {
		err = errors.New("a server is running on this database with another server key than the backup's: stop it first")
	}
	return err
}
