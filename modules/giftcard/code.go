package giftcard

import (
	"crypto/subtle"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"potluck/platform/fault"
	"potluck/platform/secret"
)

const (
	// RedemptionsCode stands for the account that spent money goes to.
	RedemptionsCode = "REDEMPTIONS"
	// LongestCode bounds an imported code, and so what is worth looking up.
	LongestCode = 64

	// The alphabet leaves out 0, O, 1, I and L. Twelve of its characters make 59 bits.
	codeAlphabet = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
	codeLength   = 12
	pinLength    = 6
	endingLength = 4

	codePurpose    = "gift card code"
	secretsPurpose = "gift card secrets"
)

var (
	// These stand where a code would in the API's paths.
	reservedCodes = []string{RedemptionsCode, "BATCHES", "IMPORTS", "REPORTS"}
	validPIN      = regexp.MustCompile(`^[0-9]{3,12}$`)
)

func newCode() string { return secret.Text(codeAlphabet, codeLength) }

func newPIN() string { return secret.Text("0123456789", pinLength) }

// Normalize removes what may differ when a person types or pastes a code: letter case, character
// width, spaces, dashes and invisible marks.
func Normalize(code string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.In(r, unicode.Dash, unicode.Cf) {
			return -1
		}
		return unicode.ToUpper(r)
	}, norm.NFKC.String(code))
}

// ending is the part of a code that may be shown anywhere. It is never more than half of it.
func ending(code string) string {
	runes := []rune(Normalize(code))
	return string(runes[len(runes)-min(endingLength, len(runes)/2):])
}

// codeComplaint says why a code from another system cannot be used here, or nothing.
func codeComplaint(code string) string {
	switch normal := Normalize(code); {
	case strings.Trim(normal, ".") == "":
		return "has no letter or digit"
	case utf8.RuneCountInString(code) > LongestCode:
		return "is longer than 64 characters"
	case strings.ContainsFunc(code, unicode.IsControl):
		return "has a line break or another control character"
	case slices.Contains(reservedCodes, normal):
		return "is a word that the API's paths use"
	}
	return ""
}

// ParsePIN accepts a PIN for a new card.
func ParsePIN(field, text string) (string, error) {
	if !validPIN.MatchString(text) {
		return "", fault.Field(field, "must be 3 to 12 digits")
	}
	return text, nil
}

// checkPIN allows few wrong guesses at a card, whoever makes them. Giving no PIN is no guess.
func (s *Service) checkPIN(card Identity, given string) error {
	if card.PIN == "" {
		return nil
	}
	if given = Normalize(given); given == "" {
		return ErrWrongPIN
	}
	right := subtle.ConstantTimeCompare([]byte(given), []byte(card.PIN)) == 1
	giveBack, err := s.wrongPINs.Borrow(card.ID.String())
	if err != nil {
		return err
	}
	if !right {
		return ErrWrongPIN
	}
	giveBack()
	return nil
}

func (s *Service) hashCode(code string) []byte { return s.Key.Hash(codePurpose, Normalize(code)) }

func (s *Service) sealSecrets(code, pin string) []byte {
	return s.Key.Seal(secretsPurpose, []byte(pin+":"+code))
}

func (s *Service) openSecrets(sealed []byte) (code, pin string, err error) {
	plain, err := s.Key.Open(secretsPurpose, sealed)
	pin, code, _ = strings.Cut(string(plain), ":")
	return code, pin, err
}
