package sheet

import (
	"strings"
	"sync"

	"potluck/platform/fault"
)

// absent is the position of a wanted column that the file does not have.
const absent = -1

// column is a wanted column as one file has it.
type column struct {
	position int
	heading  string
	// The conventions are worked out when a cell first needs them, and are empty when the column does not prove one.
	provenMark  func() DecimalMark
	provenOrder func() DateOrder
}

// placeColumns matches the header's cells with the wanted columns.
func (t *Table) placeColumns() error {
	known, seen := namesOf(t.options.Columns), map[string]int{}
	for _, wanted := range t.options.Columns {
		t.columns[wanted.Name] = t.newColumn(absent, wanted.Name)
	}
	for position, heading := range t.header.cells {
		if heading == "" {
			continue
		}
		key := fold(heading)
		if name, wanted := known[key]; wanted {
			key = fold(name)
			t.columns[name] = t.newColumn(position, heading)
		} else {
			t.unknown = append(t.unknown, position)
		}
		if earlier, repeated := seen[key]; repeated {
			return fault.New(fault.Invalid, "Row %d: columns %d (%s) and %d (%s) mean the same. Remove or rename one.",
				t.header.line, earlier+1, fault.Quote(t.header.cells[earlier]), position+1, fault.Quote(heading))
		}
		seen[key] = position
	}
	return t.checkRequired()
}

func (t *Table) checkRequired() error {
	var missing []Column
	for _, wanted := range t.options.Columns {
		if wanted.Required && !t.Has(wanted.Name) {
			missing = append(missing, wanted)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return fault.New(fault.Invalid, "Row %d: the header %s lacks required columns. Add: %s.",
		t.header.line, fault.Quote(strings.Join(t.header.cells, ", ")), listNames(missing))
}

func (t *Table) newColumn(position int, heading string) column {
	return column{
		position:    position,
		heading:     heading,
		provenMark:  sync.OnceValue(func() DecimalMark { return proven(t.Rows, position, markProvenBy) }),
		provenOrder: sync.OnceValue(func() DateOrder { return proven(t.Rows, position, orderProvenBy) }),
	}
}

// proven returns the convention that some cells of a column prove and none contradicts.
// Other columns do not count, because a reference such as 12.5 says nothing about how amounts are written.
func proven[Convention ~string](rows []Row, position int, provenBy func(cell string) Convention) Convention {
	var agreed Convention
	for _, row := range rows {
		switch shown := provenBy(row.cell(position)); {
		case agreed == "":
			agreed = shown
		case shown != "" && shown != agreed:
			return ""
		}
	}
	return agreed
}
