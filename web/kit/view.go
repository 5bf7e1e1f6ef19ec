package kit

import (
	"time"

	"github.com/google/uuid"

	"potluck/platform/actor"
)

// View is what a page shows.
type View struct {
	// Parent is the list that a record's page belongs to.
	Parent Link
	Title  string
	// Status is a badge beside the title.
	Status  Cell
	Summary string
	// Buttons lead to actions, downloads or other pages. The first that is an action and no danger stands out.
	Buttons []Link
	// Blocks may include nil, which shows nothing.
	Blocks []Block
}

// Block is one of this package's parts of a page.
type Block interface{ block() }

// Split sets blocks in a main and a side column.
type Split struct{ Main, Side []Block }

// Pair sets blocks two abreast.
type Pair []Block

// Fact is a labelled value.
type Fact struct {
	Label string
	Value Cell
}

// Is returns a fact.
func Is(label string, value Cell) Fact { return Fact{label, value} }

// Stats is a row of headline figures.
type Stats []Fact

// Facts lists a record's details. Blank ones are left out.
type Facts struct {
	Title string
	Facts []Fact
}

// Notice is something to read first.
type Notice struct {
	Tone        Tone
	Title, Text string
	Button      Link
}

// Empty says that there is nothing yet, and how to change that.
type Empty struct {
	Title, Text string
	Button      Link
}

// Concerns lists what needs attention.
type Concerns struct {
	Title    string
	Concerns []Concern
	Empty    Empty
}

// Meter shows how far something has come.
type Meter struct {
	Title, Text string
	Percent     int
}

// Listing is text to be read as it is, such as a message or a response's body.
type Listing struct{ Title, Text string }

// Copy is a link or other text with a button that copies it.
type Copy struct{ Title, Text, Hint string }

// QRCode is a picture to scan.
type QRCode struct {
	PNG         []byte
	Description string
}

// Timeline is a record's history. Its events may come in any order, and are shown newest first.
type Timeline struct {
	Title  string
	Events []Event
}

// Event is one thing in a Timeline.
type Event struct {
	At            time.Time
	Title, Detail string
	Tone          Tone
	Actor         actor.Actor
	Amount        Cell
	// Transfer, if set, links the event to the ledger.
	Transfer uuid.UUID
	Buttons  []Link
}

// Table is rows under headings. Give it Rows if they are few, and otherwise Each.
type Table struct {
	Title, Summary string
	Columns        []string
	Rows           [][]Cell
	// Each emits one page of rows, in an order that an index gives. An export calls it page after page.
	Each func(Paging, Emit) error
	// Totals are rows set apart at the foot.
	Totals  [][]Cell
	Buttons []Link
	// Empty shows when there are no rows, unless a filter is the cause.
	Empty Empty
}

// Paging says which rows are wanted.
type Paging struct {
	// After is the key of the last row of the page before, or empty. It comes from the address, so it may be anything.
	After string
	Limit int
}

// AfterID is After for keys that are UUIDs.
func (p Paging) AfterID() uuid.UUID { return ParseID(p.After) }

// Emit takes a row, with the key from which the next page would go on.
type Emit func(key string, cells ...Cell) error

func (Split) block()    {}
func (Pair) block()     {}
func (Stats) block()    {}
func (Facts) block()    {}
func (Notice) block()   {}
func (Empty) block()    {}
func (Concerns) block() {}
func (Meter) block()    {}
func (Listing) block()  {}
func (Copy) block()     {}
func (QRCode) block()   {}
func (Timeline) block() {}
func (Table) block()    {}
func (Chart) block()    {}
