// Package donation records gifts and their donors, as OSDI describes them.
//
// A donation belongs to a fundraising page, and usually to a person. Most are taken elsewhere and
// only reported here; the hosted page takes its own through a payment. Either way the amount moves
// in the ledger from the page's account to those of its recipients, and every later change posts
// the difference.
//
// Every write goes through a unit, which explains the locks.
package donation
