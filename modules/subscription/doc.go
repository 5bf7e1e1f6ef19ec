// Package subscription keeps what partners report of their own recurring billing, and turns it
// into revenue figures.
//
// A subscription is its first report and a list of dated changes, none of which is ever edited.
// Everything else comes from replaying them in the order of their dates, so the order in which
// they arrive does not matter. Each write replays what it touched and, in the same transaction,
// brings three tables up to date: spans, the days on which a subscription had some MRR; movements,
// the totals that answer any report without classifiers; and revenue, what each plan billed in each
// month, which a sweep posts to the ledger.
//
// Locks are taken in one order: clients, subscriptions, movements, revenue. Holding a client's
// lock keeps all of its spans still while its movements are worked out.
package subscription
