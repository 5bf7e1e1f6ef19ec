package giftcard

import (
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"potluck/platform/app"
	"potluck/platform/fault"
	"potluck/platform/gather"
	"potluck/platform/partner"
	"potluck/platform/throttle"
)

// Name is the module's name.
const Name = "giftcard"

const (
	rememberedCards = 50_000
	wrongPINs       = 5
	wrongPINPeriod  = 15 * time.Minute
)

// The ways in which the module refuses a request, beside the ledger's.
var (
	ErrNoCard          = fault.Coded(fault.NotFound, "no_card", "There is no gift card with that code.")
	ErrNoMatch         = fault.Coded(fault.NotFound, "no_match", "No card matches. Check the code, and the PIN if the card has one.")
	ErrNoAuthorization = fault.Coded(fault.NotFound, "no_authorization", "There is no such authorization.")
	ErrNotACard        = fault.Coded(fault.Refused, "not_a_card", "The redemptions account can be read but not used.")
	ErrTooLow          = fault.Coded(fault.Refused, "amount_too_low", "The amount is too low.")
	ErrTooHigh         = fault.Coded(fault.Refused, "amount_too_high", "The amount is too high.")
	ErrDateOrder       = fault.Coded(fault.Refused, "start_after_end", "start_date: is after end_date")
	ErrWrongPIN        = fault.Coded(fault.Refused, "wrong_pin", "The PIN is missing or wrong.")
	ErrNotRedemption   = fault.Coded(fault.Refused, "not_a_redemption", "Only a redemption can be refunded or reversed.")
	ErrSpent           = fault.Coded(fault.Refused, "card_spent", "Only a card that holds exactly what the partner loaded onto it can be voided.")
)

// Service runs a server's gift cards.
type Service struct {
	*app.Services
	known     *lru.Cache[codeKey, Identity]
	lookups   *gather.Queue[partner.ID, *lookup]
	wrongPINs *throttle.Throttle
	guesses   *throttle.Throttle
}

// New returns the service.
func New(services *app.Services) *Service {
	known, _ := lru.New[codeKey, Identity](rememberedCards) // Only a size below 1 fails.
	s := &Service{Services: services, known: known, wrongPINs: throttle.New("wrong PINs for this card", wrongPINs, wrongPINPeriod)}
	s.guesses = throttle.New("wrong codes from this address", services.Config.Limits.FailuresPerMinute, time.Minute)
	s.lookups = gather.New(s.findAll)
	return s
}
