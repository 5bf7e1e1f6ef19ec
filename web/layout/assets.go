package layout

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"net/http"
	"time"
)

const assetPrefix = "/assets/"

//go:embed styles static
var sources embed.FS

var assets = map[string]asset{
	assetPrefix + "potluck.css": newAsset("text/css; charset=utf-8",
		"styles/theme.css", "styles/text.css", "styles/frame.css", "styles/figures.css", "styles/status.css",
		"styles/forms.css", "styles/buttons.css", "styles/arrangement.css", "styles/print.css"),
	assetPrefix + "console.css": newAsset("text/css; charset=utf-8", "styles/console.css", "styles/records.css", "styles/charts.css"),
	assetPrefix + "potluck.js":  newAsset("text/javascript; charset=utf-8", "static/potluck.js"),
	assetPrefix + "favicon.svg": newAsset("image/svg+xml", "static/favicon.svg"),
}

type asset struct {
	mediaType string
	content   []byte
	hash      string
}

// newAsset joins the files, so that a page needs one request for all its styles.
func newAsset(mediaType string, paths ...string) asset {
	var content []byte
	for _, path := range paths {
		content = append(content, mustRead(sources, path)...)
	}
	sum := sha256.Sum256(content)
	return asset{mediaType: mediaType, content: content, hash: hex.EncodeToString(sum[:8])}
}

func mustRead(files fs.FS, path string) []byte {
	content, err := fs.ReadFile(files, path)
	if err != nil {
		panic(err)
	}
	return content
}

func assetURL(name string) (string, error) {
	found, ok := assets[assetPrefix+name]
	if !ok {
		return "", fmt.Errorf("no asset is named %q", name)
	}
	return assetPrefix + name + "?v=" + found.hash, nil
}

// Assets serves the frame's stylesheet, script and icon. It expects the whole path, /assets/ included.
func Assets() http.Handler {
	mux := http.NewServeMux()
	for path, asset := range assets {
		mux.Handle("GET "+path, asset)
	}
	return mux
}

func (a asset) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	// During an upgrade an old node may be asked for the new hash, and its answer must not be kept.
	caching := "no-cache"
	if request.URL.Query().Get("v") == a.hash {
		caching = "public, max-age=31536000, immutable"
	}
	w.Header().Set("Cache-Control", caching)
	w.Header().Set("Content-Type", a.mediaType)
	w.Header().Set("ETag", `"`+a.hash+`"`)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	http.ServeContent(w, request, "", time.Time{}, bytes.NewReader(a.content))
}
