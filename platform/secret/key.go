// Package secret holds the server key, which hashes and encrypts what the database must not
// give away by itself, and makes random tokens.
package secret

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"strings"
	"sync"
)

const (
	keyBytes  = 32
	saltBytes = 16
)

// Key is the server key. Each method takes a purpose, so that a value made for one use is
// worthless in another.
type Key struct {
	root             []byte
	hashing, sealing *signer
}

// GenerateKey returns the text of a new server key.
func GenerateKey() string { return hex.EncodeToString(randomBytes(keyBytes)) }

// ParseKey reads a server key written as 64 hexadecimal digits.
func ParseKey(text string) (*Key, error) {
	root, err := hex.DecodeString(strings.TrimSpace(text))
	if err != nil || len(root) != keyBytes {
		return nil, errors.New("a server key is 64 hexadecimal digits")
	}
	hashing, hashingErr := hkdf.Expand(sha256.New, root, "hashing", keyBytes)
	sealing, sealingErr := hkdf.Expand(sha256.New, root, "sealing", keyBytes)
	return &Key{root, newSigner(hashing), newSigner(sealing)}, errors.Join(hashingErr, sealingErr)
}

// Hash returns a keyed hash of value.
func (k *Key) Hash(purpose, value string) []byte {
	return k.hashing.sign([]byte(purpose + "\x00" + value))
}

// Seal encrypts and authenticates plain.
func (k *Key) Seal(purpose string, plain []byte) []byte {
	salt := randomBytes(saltBytes)
	box := k.box(salt)
	return box.Seal(salt, make([]byte, box.NonceSize()), plain, []byte(purpose))
}

// Open undoes Seal.
func (k *Key) Open(purpose string, sealed []byte) ([]byte, error) {
	if len(sealed) < saltBytes {
		return nil, fmt.Errorf("decrypt %s: the value is cut short", purpose)
	}
	box := k.box(sealed[:saltBytes])
	plain, err := box.Open(nil, make([]byte, box.NonceSize()), sealed[saltBytes:], []byte(purpose))
	if err != nil {
		return nil, fmt.Errorf("decrypt %s: %w", purpose, err)
	}
	return plain, nil
}

// box derives an AES-GCM key for one message. Random nonces under a single key would be safe for
// only 2^32 messages, which a busy server's idempotency keys can reach.
func (k *Key) box(salt []byte) cipher.AEAD {
	block, err := aes.NewCipher(k.sealing.sign(salt))
	if err != nil {
		panic(err) // SHA-256 always yields a valid AES key.
	}
	box, err := cipher.NewGCM(block)
	if err != nil {
		panic(err) // AES always has GCM's block size.
	}
	return box
}

// signer reuses HMACs, since setting one up costs more than a short message does.
type signer struct{ idle sync.Pool }

func newSigner(key []byte) *signer {
	return &signer{sync.Pool{New: func() any { return hmac.New(sha256.New, key) }}}
}

func (s *signer) sign(message []byte) []byte {
	mac, _ := s.idle.Get().(hash.Hash)
	defer s.idle.Put(mac)
	mac.Reset()
	mac.Write(message)
	return mac.Sum(nil)
}

func randomBytes(count int) []byte {
	random := make([]byte, count)
	_, _ = rand.Read(random) // It never fails.
	return random
}
