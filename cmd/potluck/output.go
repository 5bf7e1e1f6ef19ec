package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"
	"time"
)

func printJSON[T any](value T) error { return json.NewEncoder(os.Stdout).Encode(value) }

// printList prints items as a JSON array, or as a table with a row for each.
func printList[T any](asJSON bool, items []T, headings []string, row func(T) []string) error {
	if asJSON {
		return printJSON(append([]T{}, items...))
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(headings, "\t"))
	for _, item := range items {
		fmt.Fprintln(table, strings.Join(row(item), "\t"))
	}
	return table.Flush()
}

func timeText(instant *time.Time, otherwise string) string {
	if instant == nil {
		return otherwise
	}
	return instant.UTC().Format(time.RFC3339)
}
