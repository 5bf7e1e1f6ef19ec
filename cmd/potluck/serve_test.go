package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"potluck/platform/database"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/testdb"
)

func TestDemoServesEveryMainPathAndKeepsItThroughRestartsAndCrashes(t *testing.T) {
	t.Parallel()
	potluck := installed(t)
	server := potluck.serve("--demo")
	key := answer{t, server.Banner}.find(`(potluck_\w+)`)
	pasteExamples(t, server.Banner)

	c := caller{t, server.URL, "demo", key}
	var readings []reading
	for _, path := range mainPaths {
		readings = append(readings, path(c))
	}
	cards := c.call("GET", "/api/accounts/?format=csv", "", 200).body
	check := func() {
		t.Helper()
		c.base = server.URL
		for _, r := range readings {
			c.call("GET", r.target, "", 200, r.texts...)
		}
		if again := c.call("GET", "/api/accounts/?format=csv", "", 200).body; strings.Count(again, "\n") != strings.Count(cards, "\n") {
			t.Error("the sample data was created again")
		}
		if log := server.Log(); strings.Contains(log, key) || strings.Contains(log, `"error"`) {
			t.Errorf("the log has the key or an error:\n%s", log)
		}
	}
	check()
	potluck.run("verify")

	must(t, server.Stop())
	if _, err := postmaster(potluck); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("PostgreSQL outlived the server: %v", err)
	}
	server = potluck.serve("--demo")
	check()

	readings = append(readings, spendAGiftCard(c))
	cards = c.call("GET", "/api/accounts/?format=csv", "", 200).body
	database, err := postmaster(potluck)
	must(t, err)
	server.Kill()
	must(t, syscall.Kill(database, syscall.SIGKILL))
	server = potluck.serve(append(watchfulFlags, "--demo")...)
	check()
	// The walk borrows this server, since the sample data is slow to make.
	t.Run("EveryRouteKeepsOthersOutAndNoSecretReachesALog", func(t *testing.T) { keepOthersOut(installation{potluck.Potluck, t}, server) })
	must(t, server.Stop())
	if output := potluck.run("verify"); !strings.Contains(output, "The books hold.") {
		t.Errorf("verify printed:\n%s", output)
	}
}

// postmaster is the process id of the installation's own PostgreSQL.
func postmaster(potluck installation) (int, error) { return postmasterIn(potluck.DataDir()) }

func postmasterIn(dataDir string) (int, error) {
	content, err := os.ReadFile(filepath.Join(dataDir, "postgres", "postmaster.pid"))
	if err != nil {
		return 0, err
	}
	first, _, _ := strings.Cut(string(content), "\n")
	return strconv.Atoi(first)
}

// pasteExamples runs each printed line twice, through a curl that fails on an error status.
func pasteExamples(t *testing.T, banner string) {
	if _, err := exec.LookPath("curl"); err != nil && os.Getenv("CI") != "true" {
		t.Log("There is no curl, so the printed examples are not run.")
		return
	}
	pasted := 0
	for line := range strings.Lines(banner) {
		if !strings.HasPrefix(line, "curl ") {
			continue
		}
		pasted++
		script := `set -e; curl() { command curl --fail --noproxy '*' "$@"; }` + "\n" + line + line
		if output, err := exec.Command("sh", "-c", script).CombinedOutput(); err != nil {
			t.Errorf("%s%v\n%s", line, err, output)
		}
	}
	if pasted != len(modules) {
		t.Errorf("there are %d examples for %d APIs:\n%s", pasted, len(modules), banner)
	}
}

func TestCommandsManagePartnersBesideARunningServer(t *testing.T) {
	t.Parallel()
	potluck := installedOnTestDatabase(t)
	key, err := potluck.AddPartner(t.Context(), "acme", "--sandbox", "--clock", "2031-05-06T07:08:09Z", "--set", "giftcard.account_types=Gift cards,Tokens")
	must(t, err)
	c := caller{t, potluck.serve("--disable", "donation").URL, "acme", key}
	c.call("GET", "/platform/v1/clock", "", 200, "2031-05-06T07:08:09Z")
	c.call("GET", "/api/v1/", "", 404)

	potluck.run("partner", "set", "ACME", "giftcard.dialect=oscar", "timezone=Asia/Tokyo")
	added := answer{t, potluck.run("key", "add", "acme", "--scope", "giftcard", "--secret", "their-old-password", "--json")}
	till := caller{t, c.base, "acme", "their-old-password"}
	issueCard(till, "5")
	till.call("GET", "/api/Savings", "", 403)
	potluck.run("key", "revoke", "acme", added.field("id"))
	for command, want := range map[string]string{
		"partner list": "sandbox", "partner show acme": "Gift cards,Tokens", "key list acme": added.field("id"),
		"migrate": "schema version", "version": "potluck ",
	} {
		if output := potluck.run(strings.Fields(command)...); !strings.Contains(output, want) || strings.Contains(output, key) {
			t.Errorf("%s printed:\n%s", command, output)
		}
	}
	for command, cause := range map[string]string{
		"partner add acme":                         "already a partner",
		"partner add live --clock 2031-01-01":      "only a sandbox partner",
		"partner set acme giftcard.dialect=french": "not one of documented, oscar",
		"partner set acme giftcard.dialect":        "has no value",
		"partner set nobody timezone=UTC":          "no partner named",
		"partner remove acme":                      "unknown command",
		"key add acme --scope gifts":               "scope: ",
		"serve --listen 127.0.0.1:0 --disable tea": "disable: ",
	} {
		if _, err := potluck.Run(t.Context(), strings.Fields(command)...); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s gave %v", command, err)
		}
	}
	apitest.Eventually(t, "the revoked key stops working", func() bool {
		request, _ := till.request("GET", "/api/accounts/", "")
		status, _, _ := send(request)
		return status == 401
	})
}

func TestVerifyExitsOneAndNamesTheFault(t *testing.T) {
	t.Parallel()
	address := testdb.URL(t)
	potluck := installed(t, "POTLUCK_DATABASE_URL="+address)
	key, err := potluck.AddPartner(t.Context(), "acme")
	must(t, err)
	issueCard(caller{t, potluck.serve().URL, "acme", key}, "5")
	db, err := database.Open(t.Context(), address, 1)
	must(t, err)
	defer db.Close()
	db.MustExec(`UPDATE ledger.accounts SET balance = balance + 1 WHERE guarded`)

	output, err := potluck.Run(t.Context(), "verify")
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 || !strings.Contains(output, "partner acme: the USD accounts sum to 1 minor") {
		t.Errorf("verify gave %v", err)
	}
}
