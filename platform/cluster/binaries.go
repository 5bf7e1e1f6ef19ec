package cluster

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	oldestMajor  = 15
	probeTimeout = 30 * time.Second
)

// distributionFolders are where packages put the server, mostly off the PATH.
var distributionFolders = []string{
	"/usr/lib/postgresql/*/bin",                          // Debian, Ubuntu
	"/usr/pgsql-*/bin",                                   // Red Hat, Fedora
	"/usr/lib/postgresql*/bin",                           // SUSE
	"/usr/lib64/postgresql-*/bin",                        // Gentoo
	"/usr/libexec/postgresql*",                           // Alpine
	"/usr/local/pgsql/bin",                               // built from source
	"/opt/homebrew/opt/postgresql*/bin",                  // Homebrew on Apple silicon
	"/usr/local/opt/postgresql*/bin",                     // Homebrew on Intel
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",     // Homebrew on Linux
	"/opt/local/lib/postgresql*/bin",                     // MacPorts
	"/Applications/Postgres.app/Contents/Versions/*/bin", // Postgres.app
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// binarySource says where PostgreSQL's programs are looked for, and where downloaded ones are kept.
type binarySource struct {
	installed func(context.Context) []string
	cache     func(layout) (string, error)
}

var systemBinaries = binarySource{installed: installedFolders, cache: cacheFolder}

// findToolchain returns programs of the given major version, or of any supported one for noCluster.
func (c *Cluster) findToolchain(ctx context.Context, major int) (toolchain, error) {
	account, err := chooseAccount(c.layout)
	if err != nil {
		return toolchain{}, err
	}
	var unsuitable []string
	for _, folder := range c.binaries.installed(ctx) {
		tools := toolchain{folder: folder, account: account}
		switch found, err := tools.majorVersion(ctx); {
		case err != nil:
			unsuitable = append(unsuitable, err.Error())
		case found == major, major == noCluster && found >= oldestMajor:
			return tools, nil
		default:
			unsuitable = append(unsuitable, fmt.Sprintf("%s has version %d", folder, found))
		}
	}
	tools, err := c.download(ctx, major, account)
	if err != nil {
		return toolchain{}, c.explainMissing(major, unsuitable, err)
	}
	return tools, nil
}

func (c *Cluster) explainMissing(major int, unsuitable []string, cause error) error {
	need := fmt.Sprintf("Potluck needs PostgreSQL %d or later", oldestMajor)
	if major != noCluster {
		need = fmt.Sprintf("the cluster in %s needs PostgreSQL %d", c.layout.cluster(), major)
	}
	found := ""
	if len(unsuitable) > 0 {
		found = " (" + strings.Join(unsuitable, "; ") + ")"
	}
	return fmt.Errorf("%s, which is not installed%s and could not be downloaded: %w\n"+
		"Install it, set postgres_mirror to a mirror you can reach, or name a server with --database-url", need, found, cause)
}

// majorVersion runs the server as its account, which also proves that the account can.
func (t toolchain) majorVersion(ctx context.Context) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	output, err := t.command(ctx, "postgres", "--version").CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("%s does not run as user %d: %w %s", t.folder, t.account.user, err, strings.TrimSpace(string(output)))
	}
	match := versionPattern.FindSubmatch(output)
	if match == nil {
		return 0, fmt.Errorf("%s reports no version", t.folder)
	}
	return strconv.Atoi(string(match[1]))
}

// installedFolders lists each folder that holds a server once, in order of preference.
func installedFolders(ctx context.Context) []string {
	var folders []string
	for _, candidate := range candidateFolders(ctx) {
		if folder, ok := serverFolder(candidate); ok && !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
	}
	return folders
}

func candidateFolders(ctx context.Context) []string {
	folders := filepath.SplitList(os.Getenv("PATH"))
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	if output, err := exec.CommandContext(ctx, "pg_config", "--bindir").Output(); err == nil {
		folders = append(folders, strings.TrimSpace(string(output)))
	}
	for _, pattern := range distributionFolders {
		matches, _ := filepath.Glob(pattern)
		slices.Reverse(matches) // Newest first.
		folders = append(folders, matches...)
	}
	return folders
}

// serverFolder follows a link to the server, so that initdb is taken from the same installation.
func serverFolder(candidate string) (folder string, ok bool) {
	server, err := filepath.EvalSymlinks(filepath.Join(candidate, "postgres"))
	if err != nil || !filepath.IsAbs(candidate) {
		return "", false
	}
	folder = filepath.Dir(server)
	_, err = os.Stat(filepath.Join(folder, "initdb"))
	return folder, err == nil
}
