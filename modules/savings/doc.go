// Package savings collects contributions towards goals.
//
// Each goal has a pooling account in the ledger, and each contribution follows one payment. Locks
// are taken in one order: the goal, the contribution, the payment. Contributions share their goal's
// lock, so they wait only for something that changes the goal itself.
package savings
