package providertest

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"encoding/pem"
	"math/big"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"potluck/platform/money"
)

const keyBytes = 256

var (
	// testKey serves the merchant and SNS alike, since making a key is slow.
	testKey       = sync.OnceValue(func() *rsa.PrivateKey { return certain(rsa.GenerateKey(rand.Reader, 8*keyBytes)) })
	authorization = regexp.MustCompile(`^(\S+) PublicKeyId=(\S+), SignedHeaders=(\S+), Signature=(\S+)$`)
)

func certain[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func keyText() string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: certain(x509.MarshalPKCS8PrivateKey(testKey()))}))
}

func serveCertificate(w http.ResponseWriter, _ *http.Request) {
	blank := &x509.Certificate{SerialNumber: big.NewInt(1)}
	_ = pem.Encode(w, &pem.Block{Type: "CERTIFICATE", Bytes: certain(x509.CreateCertificate(rand.Reader, blank, blank, testKey().Public(), testKey()))})
}

func signForSNS(version, text string) string {
	hash := map[string]crypto.Hash{"1": crypto.SHA1, "2": crypto.SHA256}[version]
	digest := hash.New()
	digest.Write([]byte(text))
	return base64.StdEncoding.EncodeToString(certain(rsa.SignPKCS1v15(nil, testKey(), hash, digest.Sum(nil))))
}

func (r request) price(path string) money.Amount {
	return r.amount(path+".amount", path+".currencyCode")
}

func hashOf(parts ...[]byte) []byte {
	sum := sha256.Sum256(slices.Concat(parts...))
	return sum[:]
}

// signedForAmazon rebuilds the canonical request from what came over the wire.
func signedForAmazon(r request) bool {
	parts := authorization.FindStringSubmatch(r.Header.Get("Authorization"))
	sent, err := time.Parse(amazonTime, r.Header.Get("X-Amz-Pay-Date"))
	if parts == nil || parts[2] != amazonKeyID || err != nil || time.Since(sent).Abs() > time.Minute || r.Header.Get("X-Amz-Pay-Host") != r.Host {
		return false
	}
	names := []string{"accept", "content-type"}
	for name := range r.Header {
		if name = strings.ToLower(name); strings.HasPrefix(name, "x-amz-pay-") {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	lines := []string{r.Method, r.URL.EscapedPath(), r.URL.RawQuery}
	for _, name := range names {
		lines = append(lines, name+":"+r.Header.Get(name))
	}
	lines = append(lines, "", parts[3], hex.EncodeToString(hashOf(r.body)))
	return parts[3] == strings.Join(names, ";") && verifies(parts[1], []byte(strings.Join(lines, "\n")), parts[4])
}

// verifies checks an RSASSA-PSS signature from the public key's two numbers, so that it shares no
// code with the signer. It takes only a salt of 32 bytes, as the algorithm's name demands.
func verifies(algorithm string, content []byte, signature string) bool {
	const saltBytes = 32
	raw, err := base64.StdEncoding.DecodeString(signature)
	if err != nil || algorithm != "AMZN-PAY-RSASSA-PSS-V2" {
		return false
	}
	public := testKey().PublicKey
	encoded := new(big.Int).Exp(new(big.Int).SetBytes(raw), big.NewInt(int64(public.E)), public.N).FillBytes(make([]byte, keyBytes))
	block, seed, trailer := encoded[:keyBytes-sha256.Size-1], encoded[keyBytes-sha256.Size-1:keyBytes-1], encoded[keyBytes-1]
	for i := range block {
		block[i] ^= hashOf(seed, []byte{0, 0, 0, byte(i / sha256.Size)})[i%sha256.Size]
	}
	block[0] &= 0x7f
	padding, salt := block[:len(block)-saltBytes], block[len(block)-saltBytes:]
	digest := hashOf([]byte(algorithm + "\n" + hex.EncodeToString(hashOf(content))))
	return trailer == 0xbc && bytes.Equal(bytes.TrimLeft(padding, "\x00"), []byte{1}) && bytes.Equal(seed, hashOf(make([]byte, 8), digest, salt))
}
