package input

import (
	"net/mail"
	"net/url"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/money"
)

const (
	longestScalar = 200
	longestURL    = 2000
	longestEmail  = 254
)

// Text returns a string without its surrounding spaces, or a number as it was written. It may
// have up to most characters.
func (v Value) Text(most int) string {
	text := strings.TrimSpace(v.text)
	switch {
	case v.kind == Array || v.kind == Object:
		v.Fail("must be a single value, not a list or an object")
	case v.kind == Boolean:
		v.Fail("must be text or a number, not %s", text)
	case len(text) > most && utf8.RuneCountInString(text) > most:
		v.Fail("is longer than %d characters", most)
	default:
		return text
	}
	return ""
}

// Parse reads a value's text with a function that takes the field's name for its errors.
func Parse[T any](v Value, most int, parse func(field, text string) (T, error)) (parsed T) {
	if text := v.Text(most); text != "" {
		var err error
		parsed, err = parse(v.Path(), text)
		v.Check(err)
	}
	return parsed
}

// Amount returns a decimal amount of zero or more, sent as a number or a string.
func (v Value) Amount(currency money.Currency) money.Amount {
	amount := Parse(v, longestScalar, func(field, text string) (money.Amount, error) { return money.Parse(field, text, currency) })
	return currency.Minor(amount.Minor)
}

// Currency returns an ISO 4217 code, or fallback if none is given.
func (v Value) Currency(fallback money.Currency) money.Currency {
	if currency := Parse(v, longestScalar, money.ParseCurrency); currency != "" {
		return currency
	}
	return fallback
}

// Integer returns a whole number from least to most, sent as a number or a string.
func (v Value) Integer(least, most int64) int64 {
	return Parse(v, longestScalar, func(field, text string) (int64, error) {
		whole, fraction, _ := strings.Cut(text, ".")
		number, err := strconv.ParseInt(whole, 10, 64)
		if err != nil || strings.Trim(fraction, "0") != "" || number < least || number > most {
			return 0, fault.Field(field, "%s is not a whole number from %d to %d", fault.Quote(text), least, most)
		}
		return number, nil
	})
}

// Bool returns a boolean, which may be sent as the text that forms use for one.
func (v Value) Bool() bool {
	if v.kind == Boolean {
		return v.text == "true"
	}
	switch text := v.Text(longestScalar); strings.ToLower(text) {
	case "true", "1", "yes", "on":
		return true
	case "false", "0", "no", "off", "":
	default:
		v.Fail("%s is neither true nor false", fault.Quote(text))
	}
	return false
}

// UUID returns an id that Potluck gave out, with or without its hyphens.
func (v Value) UUID() uuid.UUID {
	return Parse(v, longestScalar, func(field, text string) (uuid.UUID, error) {
		id, err := uuid.Parse(text)
		if err != nil {
			return uuid.Nil, fault.Field(field, "%s is not an id", fault.Quote(text))
		}
		return id, nil
	})
}

// Choice returns the option that the value names, in any letter case.
func Choice[T ~string](v Value, options ...T) T {
	return Parse(v, longestScalar, func(field, text string) (T, error) { return ParseChoice(field, text, options...) })
}

// ParseChoice returns the option that text names, in any letter case.
func ParseChoice[T ~string](field, text string, options ...T) (T, error) {
	names := make([]string, len(options))
	for i, option := range options {
		if strings.EqualFold(string(option), strings.TrimSpace(text)) {
			return option, nil
		}
		names[i] = string(option)
	}
	return "", fault.Field(field, "%s is not one of %s", fault.Quote(text), strings.Join(names, ", "))
}

// URL returns an absolute http or https URL.
func (v Value) URL() string { return Parse(v, longestURL, ParseURL) }

// ParseURL accepts an absolute http or https URL.
func ParseURL(field, text string) (string, error) {
	parsed, err := url.Parse(text)
	if err != nil || (parsed.Scheme != "http" && parsed.Scheme != "https") || parsed.Hostname() == "" || len(text) > longestURL {
		return "", fault.Field(field, "%s is not an http or https URL", fault.Quote(text))
	}
	return text, nil
}

// Email returns an e-mail address in lower case.
func (v Value) Email() string { return Parse(v, longestEmail, ParseEmail) }

// ParseEmail accepts a bare e-mail address and returns it in lower case.
func ParseEmail(field, text string) (string, error) {
	text = strings.TrimSpace(text)
	if parsed, err := mail.ParseAddress(text); err != nil || parsed.Address != text || len(text) > longestEmail {
		return "", fault.Field(field, "%s is not an e-mail address", fault.Quote(text))
	}
	return strings.ToLower(text), nil
}

// ParseEmails takes addresses as a mail program copies them, names and all, or set apart in any other way.
func ParseEmails(field, text string) (emails []string, err error) {
	words := strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
	if named, err := mail.ParseAddressList(strings.NewReplacer(";", ",", "\r", "", "\n", ",").Replace(text)); err == nil {
		words = nil
		for _, address := range named {
			words = append(words, address.Address)
		}
	}
	for _, word := range words {
		email, err := ParseEmail(field, word)
		if err != nil {
			return nil, err
		}
		emails = append(emails, email)
	}
	if len(emails) == 0 {
		return nil, fault.Field(field, "is required")
	}
	return emails, nil
}
