package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"time"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"
)

const (
	downloadedMajor = 17
	downloadTimeout = 30 * time.Minute
)

// pinnedBuilds are checked against SHA-256 digests compiled into the library, so a mirror need not be trusted.
var pinnedBuilds = map[int]embeddedpostgres.PostgresVersion{
	15: embeddedpostgres.V15,
	16: embeddedpostgres.V16,
	17: embeddedpostgres.V17,
	18: embeddedpostgres.V18,
}

// download returns the pinned build of a major version, fetching it unless it is in the cache.
func (c *Cluster) download(ctx context.Context, major int, account account) (toolchain, error) {
	if major == noCluster {
		major = downloadedMajor
	}
	version, pinned := pinnedBuilds[major]
	if !pinned {
		return toolchain{}, errors.New("this release of Potluck pins no build of that version")
	}
	folder, err := c.acquire(ctx, version)
	if err != nil {
		return toolchain{}, err
	}
	tools := toolchain{folder: filepath.Join(folder, "bin"), account: account}
	// The build may need a library that this system lacks.
	_, err = tools.majorVersion(ctx)
	return tools, err
}

func (c *Cluster) acquire(ctx context.Context, version embeddedpostgres.PostgresVersion) (string, error) {
	cache, err := c.binaries.cache(c.layout)
	if err != nil {
		return "", err
	}
	turn, err := layout{root: cache}.waitForLock(ctx, downloadLock, exclusive)
	if err != nil {
		return "", err
	}
	defer turn.release()
	removeUnfinishedDownloads(cache)

	transport := progressTransport{name: "PostgreSQL " + string(version), report: c.report}
	provider := embeddedpostgres.DownloadProvider{
		CacheDir: cache,
		BaseURL:  c.options.Mirror,
		Client:   &http.Client{Transport: transport, Timeout: downloadTimeout},
	}
	request := embeddedpostgres.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH}
	installation, err := provider.Acquire(ctx, request)
	if err != nil {
		return "", err
	}
	// The lease only holds off the library's pruning, which nothing runs on this cache.
	if err := installation.Release(); err != nil || !isRoot() {
		return installation.Dir, err
	}
	return installation.Dir, publish(cache)
}

// cacheFolder is shared by all of a user's clusters. Root's lies where PostgreSQL's account can reach it by name,
// because the programs look up their own real path.
func cacheFolder(l layout) (string, error) {
	if isRoot() {
		folder := "/var/cache/potluck"
		if runtime.GOOS == "darwin" {
			folder = "/Library/Caches/potluck"
		}
		return folder, os.MkdirAll(folder, 0o755)
	}
	if base, err := os.UserCacheDir(); err == nil {
		if folder := filepath.Join(base, "potluck", "postgres"); os.MkdirAll(folder, 0o700) == nil {
			return folder, nil
		}
	}
	// A service's account often has no home.
	folder := filepath.Join(l.root, "downloads")
	return folder, os.MkdirAll(folder, 0o700)
}

// removeUnfinishedDownloads needs the download lock. The library tidies up after itself unless it is killed.
func removeUnfinishedDownloads(cache string) {
	for _, pattern := range []string{".download-*", ".install-*"} {
		names, _ := fs.Glob(os.DirFS(cache), pattern)
		for _, name := range names {
			_ = os.RemoveAll(filepath.Join(cache, name))
		}
	}
}

// publish lets PostgreSQL's account read and run, but not change, what root has downloaded.
func publish(cache string) error {
	err := filepath.WalkDir(cache, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Type() == fs.ModeSymlink || filepath.Ext(path) == ".lock" {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		if info.Mode()&0o100 != 0 {
			return os.Chmod(path, 0o755)
		}
		return os.Chmod(path, 0o644)
	})
	if err != nil {
		return fmt.Errorf("make the download readable: %w", err)
	}
	return nil
}
