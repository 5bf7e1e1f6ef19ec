package database

import (
	"strconv"
	"strings"
)

// Query is a statement put together from the filters that were given. Each combination is then a
// prepared statement with a plan of its own, which one with optional conditions would not get.
type Query struct {
	Text      string
	Arguments []any
}

// NewQuery starts a statement whose parameters are already numbered.
func NewQuery(text string, arguments ...any) *Query { return &Query{text, arguments} }

// Add appends a clause, in which each ? stands for the next of the arguments.
func (q *Query) Add(clause string, arguments ...any) {
	parts := strings.SplitN(clause, "?", len(arguments)+1)
	pieces := append(make([]string, 0, 3*len(parts)), q.Text, " ", parts[0])
	for i, part := range parts[1:] {
		pieces = append(pieces, "$", strconv.Itoa(len(q.Arguments)+i+1), part)
	}
	q.Text, q.Arguments = strings.Join(pieces, ""), append(q.Arguments, arguments...)
}

// If is Add when wanted is true.
func (q *Query) If(wanted bool, clause string, arguments ...any) {
	if wanted {
		q.Add(clause, arguments...)
	}
}
