// Package giftcard issues gift cards and moves money on and off them.
//
// A card is a guarded ledger account with a secret code, so the ledger is what keeps it from being
// overdrawn, used while frozen or refunded too much. Money comes from the bank or an unpaid source,
// and leaves as a redemption, a withdrawal, or by lapsing when the card ends.
package giftcard
