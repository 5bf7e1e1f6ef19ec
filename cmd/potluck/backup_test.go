package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/testing/testdb"
)

func (i installation) refuses(cause string, arguments ...string) {
	i.t.Helper()
	if _, err := i.Run(i.t.Context(), arguments...); err == nil || !strings.Contains(err.Error(), cause) {
		i.t.Errorf("%s gave %v, want %q", arguments, err, cause)
	}
}

// contents sums up the rows of each table that has a partner's data, but for those named.
func contents(t *testing.T, db *sqlx.DB, partnerName string, except ...string) map[string]string {
	var tables []string
	must(t, db.Select(&tables, `
		SELECT attrelid::regclass FROM pg_attribute JOIN pg_class c ON c.oid = attrelid WHERE attname = 'partner_id' AND relkind = 'r'`))
	sums := map[string]string{}
	for _, table := range tables {
		var sum string
		must(t, db.Get(&sum, `
			SELECT format('%s rows, %s', count(*), sum(hashtextextended(t::text, 0))) FROM `+table+` t
			WHERE partner_id = (SELECT id FROM platform.partners WHERE name = $1)`, partnerName))
		sums[table] = sum
	}
	for _, table := range except {
		delete(sums, table)
	}
	return sums
}

func TestBackupOfABusyServerRestoresWithItsKeyAndSeals(t *testing.T) {
	t.Parallel()
	address := testdb.URL(t)
	old, db := installed(t, "POTLUCK_DATABASE_URL="+address), connectTo(t, address)
	key := old.addPartner(db, partner.Draft{Name: "shop", Sandbox: true})
	c := caller{t, old.serve().URL, "shop", key}
	var readings []reading
	for _, path := range either(mainPaths[:1], mainPaths) {
		readings = append(readings, path(c))
	}
	card := "/api/accounts/" + issueCard(c, "10000") + "/"
	redeem := func(c caller, key string) string {
		request, err := c.request("POST", card+"redemptions/", `{"amount": "1", "description": "a\ttab, a \\N, a \"quote\",\na line and 🥧"}`)
		must(t, err)
		request.Header.Set("Idempotency-Key", key)
		_, body, err := send(request)
		must(t, err)
		return answer{t, body}.field("reference")
	}
	first := redeem(c, "first")
	old.sealAll(db)

	file, witness, taken := filepath.Join(old.Folder, "backup"), filepath.Join(old.Folder, "witness"), make(chan error, 1)
	old.run("verify", "--witness", witness)
	go func() {
		_, err := old.Run(t.Context(), "backup", file)
		taken <- err
	}()
	for n := 0; len(taken) == 0 && n < 50; n++ {
		redeem(c, fmt.Sprint(n))
		time.Sleep(20 * time.Millisecond)
	}
	must(t, <-taken)
	if found, err := os.Stat(file); err != nil || found.Mode() != 0o600 {
		t.Fatalf("the file is %v: %v", found, err)
	}

	restored := newMachine(t, file)
	restored.run("restore", file)
	c.base = restored.serve().URL
	for _, r := range readings {
		c.call("GET", r.target, "", 200, r.texts...)
	}
	if again := redeem(c, "first"); again != first {
		t.Errorf("a retry made %s after %s", again, first)
	}
	redeem(c, "after")
	answer{t, restored.run("verify", "--witness", witness)}.find(`(?s)(Transfers sealed: [1-9].*had seen: 1\.)`)
	restored.refuses("already has data", "restore", file)
}

// newMachine has an empty database. In the long form that is the private cluster, which has been
// started once with a key of its own.
func newMachine(t *testing.T, file string) installation {
	if *faultsFor == 0 {
		return installed(t, "POTLUCK_DATABASE_URL="+testdb.EmptyURL(t))
	}
	machine := installed(t)
	empty := machine.serve()
	machine.refuses("stop it first", "restore", file)
	must(t, empty.Stop())
	return machine
}

func TestRestoreTakesAllOrNothingAndLosesNoKey(t *testing.T) {
	longFormOnly(t)
	t.Parallel()
	from, to := testdb.URL(t), testdb.EmptyURL(t)
	old, restored := installed(t, "POTLUCK_DATABASE_URL="+from), installed(t, "POTLUCK_DATABASE_URL="+to)
	old.addPartner(connectTo(t, from), partner.Draft{Name: "shop"})
	whole, file := old.run("backup", "-"), filepath.Join(old.Folder, "backup")
	old.refuses("is not a backup", "backup", secret.Path(old.DataDir()))
	restored.refuses("nothing to back up", "backup", file)

	for content, cause := range map[string]string{
		"SELECT 1;": "not a backup", whole[:len(whole)-4]: "damaged or cut short", whole[:len(whole)-8] + "12345678": "damaged or cut short",
	} {
		must(t, os.WriteFile(file, []byte(content), 0o600))
		restored.refuses(cause, "restore", file)
	}
	must(t, os.WriteFile(file, []byte(whole), 0o600))
	must(t, os.MkdirAll(restored.DataDir(), 0o700))
	must(t, os.WriteFile(secret.Path(restored.DataDir()), []byte(secret.GenerateKey()), 0o600))
	restored.refuses("is not the backup's server key", "restore", file)
	must(t, os.Remove(secret.Path(restored.DataDir())))
	restored.run("restore", file)
	answer{t, restored.run("key", "list", "shop")}.find(`(never)`)

	const guards = `SELECT (SELECT count(*) FROM pg_constraint WHERE convalidated) || ' ' || (SELECT count(*) FROM pg_trigger WHERE tgenabled = 'O')`
	var want, got string
	must(t, connectTo(t, from).Get(&want, guards))
	must(t, connectTo(t, to).Get(&got, guards))
	if got != want {
		t.Errorf("constraints and triggers number %s, and were %s", got, want)
	}
}

func TestVerifyFindsASuperusersChangeOnlyWithTheKey(t *testing.T) {
	longFormOnly(t)
	t.Parallel()
	address := testdb.URL(t)
	potluck, db := installed(t, "POTLUCK_DATABASE_URL="+address), connectTo(t, address)
	key := potluck.addPartner(db, partner.Draft{Name: "shop"})
	server, witness := potluck.serve(), filepath.Join(potluck.Folder, "witness")
	spendAGiftCard(caller{t, server.URL, "shop", key})
	must(t, server.Stop())
	potluck.sealAll(db)
	potluck.run("verify", "--witness", witness)

	var id string
	db.MustExec(`ALTER TABLE ledger.transfers DISABLE TRIGGER immutable`)
	must(t, db.Get(&id, `UPDATE ledger.transfers SET actor = 'key:somebody' WHERE reference = 'A1' AND parent_id IS NULL RETURNING id`))
	potluck.refuses("partner shop: transfer "+id+" has been changed", "verify")
	answer{t, installed(t, "POTLUCK_DATABASE_URL="+address).run("verify")}.find(`(seals were not checked, because the server key is not here)`)

	db.MustExec(`DELETE FROM ledger.seals`)
	potluck.sealAll(db)
	for range 2 {
		potluck.refuses("partner shop: seal 1 has been removed or replaced", "verify", "--witness", witness)
	}
}
