package document

import (
	"maps"
	"slices"

	"potluck/platform/input"
)

const primary = "primary"

// Mode is how what was sent meets what is stored. In every mode an absent field stays as it is.
type Mode int

const (
	// Merge overwrites single values and joins lists. Null empties a list or an object, and
	// leaves a single value alone.
	Merge Mode = iota
	// Replace overwrites single values and lists, and null clears anything.
	Replace
	// Add fills in what is missing and changes nothing else. It stops growing a list or a
	// dictionary at the size that one request could send.
	Add
)

// Apply returns stored with sent applied to it. The result holds no null and nothing empty.
func (s Shape) Apply(stored, sent Node, mode Mode) Node {
	switch {
	case sent.Kind == input.Absent:
		return stored
	case sent.Kind == input.Null && (mode == Add || mode == Merge && s.scalar != nil):
		return stored
	case sent.Kind == input.Null:
		return Node{}
	case s.Type == ObjectType || s.Type == DictionaryType:
		return s.applyMembers(stored, sent, mode)
	case s.same != nil && mode != Replace:
		return s.applyItems(stored.Items, sent.Items, mode)
	case mode == Add && stored.Given():
		return stored
	case s.Type == ListType:
		return s.applyItems(nil, sent.Items, Merge)
	}
	return sent
}

func (s Shape) applyMembers(stored, sent Node, mode Mode) Node {
	members := make(Members, len(stored.Members)+len(sent.Members))
	maps.Copy(members, stored.Members)
	for name, value := range sent.Members {
		if shape, known := s.member(name); known && (mode != Add || len(members) < mostEntries) {
			members[name] = shape.Apply(members[name], value, mode)
		}
	}
	if object := Object(members); len(members) > 0 {
		return object
	}
	return Node{}
}

func (s Shape) applyItems(stored, sent []Node, mode Mode) Node {
	items, chosen := slices.Clone(stored), -1
	for _, item := range sent {
		at := slices.IndexFunc(items, func(known Node) bool { return s.same != nil && s.same(known, item) })
		switch fresh := s.item.Apply(Node{}, item, mode); {
		case at >= 0:
			items[at] = s.item.Apply(items[at], item, mode)
		case fresh.Given() && (mode != Add || len(items) < mostItems):
			at, items = len(items), append(items, fresh)
		}
		if chosen < 0 && item.Get(primary).True() {
			chosen = at
		}
	}
	if len(items) == 0 {
		return Node{}
	}
	if mode == Add && len(stored) > 0 {
		chosen = primaryAt(stored)
	}
	if _, ranked := s.item.Fields[primary]; ranked {
		elect(items, chosen)
	}
	return Array(items...)
}

// elect leaves at most one item primary: the chosen one, or else the one that counts as such.
func elect(items []Node, chosen int) {
	if chosen < 0 {
		chosen = primaryAt(items)
	}
	for i, item := range items {
		if flag := item.Get(primary); !flag.False() && (!flag.Given() || i != chosen) {
			items[i] = item.With(Members{primary: Bool(i == chosen)})
		}
	}
}

func primaryAt(items []Node) int {
	return max(0, slices.IndexFunc(items, func(item Node) bool { return item.Get(primary).True() }))
}

// Primary returns the item of a list that is marked primary, or else its first.
func (n Node) Primary() Node {
	if len(n.Items) == 0 {
		return Node{}
	}
	return n.Items[primaryAt(n.Items)]
}
