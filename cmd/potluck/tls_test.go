package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// issueCertificate writes a new self-signed pair, and returns a client that trusts only that.
func issueCertificate(t *testing.T, chainPath, keyPath string) *http.Client {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	chain := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	must(t, os.WriteFile(chainPath, chain, 0o600))
	must(t, os.WriteFile(keyPath, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(chain)
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}}
}

func TestTLSFollowsARenewalAndPlainHTTPNeedsConsent(t *testing.T) {
	t.Parallel()
	potluck := installedOnTestDatabase(t)
	chain, key := filepath.Join(potluck.Folder, "chain.pem"), filepath.Join(potluck.Folder, "key.pem")
	potluck.refuses("in plain text", "serve", "--listen", "0.0.0.0:0")
	potluck.refuses("tls_cert and tls_key", "serve", "--listen", "127.0.0.1:0", "--tls-cert", chain, "--tls-key", key)
	first := issueCertificate(t, chain, key)
	server := potluck.serve("--tls-cert", chain, "--tls-key", key)
	reaches := func(client *http.Client) bool {
		response, err := client.Get(server.URL + "/readyz")
		return err == nil && response.Body.Close() == nil && response.StatusCode == 200 && response.TLS != nil
	}
	must(t, os.WriteFile(chain, []byte("half a renewal"), 0o600))
	if !reaches(first) {
		t.Error("the server did not keep its first certificate")
	}
	if renewed := issueCertificate(t, chain, key); !reaches(renewed) || reaches(first) {
		t.Error("the server did not change to the renewed certificate")
	}
}
