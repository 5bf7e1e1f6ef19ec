// Package grouppurchase lets a group of people pay for one purchase from a merchant.
//
// Each member approves a hold. The organizer commits, which fixes the shares, and the merchant
// collects, which captures them. The table in lifecycle.go says which action each status allows.
//
// Every change, whether a person, the clock or a provider causes it, is an update: one transaction
// that locks the purchase, loads its whole group, acts, and then settles whatever follows from the
// new state. Two racing actions therefore run one after the other, and the second sees the first.
// An update calls nobody outside. It writes intents, payouts, mail and pushes, which jobs carry out.
//
// The fields that the merchant sends and receives are read in draft.go and written in descriptor.go,
// because the hooks use them as well as the API.
package grouppurchase
