package main

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"potluck/migrations"
	"potluck/platform/testing/testdb"
)

const upgradeFolder = "testdata/upgrade"

var writeUpgrade = flag.Bool("upgrade.write", false, "save a backup of the demo under "+upgradeFolder)

// keepsake is what stands beside a release's backup: how to get in, and what must still be true of it.
type keepsake struct {
	Key string `json:"key"`
	// Migrations has the SHA-256 of each file.
	Migrations map[string]string `json:"migrations"`
	Answers    map[string]string `json:"answers"`
}

func TestBackupsOfEarlierReleasesOpenAndWorkOn(t *testing.T) {
	t.Parallel()
	if *writeUpgrade {
		saveDemo(t)
	}
	files, _ := filepath.Glob(filepath.Join(upgradeFolder, "*.backup"))
	if len(files) == 0 {
		t.Fatal("there is no backup; run make upgrade-backup")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) { upgradeFrom(t, file) })
	}
}

func upgradeFrom(t *testing.T, file string) {
	var kept keepsake
	content, err := os.ReadFile(strings.TrimSuffix(file, ".backup") + ".json")
	must(t, err)
	must(t, json.Unmarshal(content, &kept))
	now := migrationSums(t)
	for name, sum := range kept.Migrations {
		if now[name] != sum {
			t.Errorf("%s has been edited: put the change in a new migration or, if it was never released, run make upgrade-backup", name)
		}
	}
	file, err = filepath.Abs(file)
	must(t, err)
	potluck := installed(t, "POTLUCK_DATABASE_URL="+testdb.EmptyURL(t), fixedLinks)
	potluck.run("restore", file)
	c := caller{t, potluck.serve().URL, "demo", kept.Key}
	for target, before := range kept.Answers {
		if lost := firstLost(before, c.call("GET", target, "", 200).body); lost != "" {
			t.Errorf("%s no longer has %s", target, lost)
		}
	}
	for _, path := range mainPaths {
		left := path(c)
		c.call("GET", left.target, "", 200, left.texts...)
	}
	answer{t, potluck.run("verify")}.find(`(Transfers sealed: [1-9])`)
}

var fact = regexp.MustCompile(`"[^"]+":(?:"[^"]*"|[^\[{",}\]]+)|<\w+>[^<]+<`)

// firstLost lets a later release add fields to a JSON or XML answer, but not change or drop one.
func firstLost(before, after string) string {
	found := map[string]int{}
	for _, text := range fact.FindAllString(after, -1) {
		found[text]++
	}
	facts := fact.FindAllString(before, -1)
	for _, text := range facts {
		if found[text]--; found[text] < 0 {
			return text
		}
	}
	if len(facts) == 0 {
		return "anything to compare"
	}
	return ""
}

func migrationSums(t *testing.T) map[string]string {
	files, err := migrations.Files.ReadDir(".")
	must(t, err)
	sums := map[string]string{}
	for _, file := range files {
		content, err := migrations.Files.ReadFile(file.Name())
		must(t, err)
		sums[file.Name()] = fmt.Sprintf("%x", sha256.Sum256(content))
	}
	return sums
}

func saveDemo(t *testing.T) {
	address := testdb.URL(t)
	potluck := installed(t, "POTLUCK_DATABASE_URL="+address, fixedLinks)
	c := stillDemo(t, potluck.serve("--demo"))
	kept := keepsake{Key: c.key, Migrations: migrationSums(t), Answers: map[string]string{}}
	for _, target := range []string{
		"/platform/v1/statement?depth=2&from=2000-01-01", "/platform/v1/events?limit=3", "/api/accounts/reports/deferred-income", "/api/v1/totals",
		"/api/v1/people?per_page=2", "/api/metrics?currency=USD", "/api/subscriptions?limit=3", spendAGiftCard(c).target,
		"/api/SavingGoal/" + c.call("GET", "/api/Savings", "", 200).element("Id"),
		"/api/v1.1/purchases",
	} {
		kept.Answers[target] = c.call("GET", target, "", 200).body
	}
	potluck.sealAll(connectTo(t, address))

	name, err := filepath.Abs(filepath.Join(upgradeFolder, fmt.Sprintf("schema-%04d", migrations.Latest())))
	must(t, err)
	must(t, os.MkdirAll(upgradeFolder, 0o755))
	potluck.run("backup", name+".backup")
	content, err := json.MarshalIndent(kept, "", "\t")
	must(t, err)
	must(t, os.WriteFile(name+".json", append(content, '\n'), 0o644))
}
