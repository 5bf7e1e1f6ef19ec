package secret

import (
	"crypto/rand"
	"strings"
)

// Token returns 26 random lower-case letters and digits (130 bits), fit for an unguessable link.
func Token() string { return strings.ToLower(rand.Text()) }

// Text returns length characters drawn evenly from alphabet, which must be ASCII.
func Text(alphabet string, length int) string {
	unbiased := 256 - 256%len(alphabet)
	text := make([]byte, 0, length)
	for len(text) < length {
		for _, random := range randomBytes(length - len(text)) {
			if int(random) < unbiased {
				text = append(text, alphabet[int(random)%len(alphabet)])
			}
		}
	}
	return string(text)
}
