package kit

import (
	"bufio"

	"potluck/platform/admin"
	"potluck/platform/ledger"
)

// The roles, from least to most.
const (
	Viewer   = admin.Viewer
	Operator = admin.Operator
	Owner    = admin.Owner
)

// Module is a module's part of the console.
type Module struct {
	// Title names the module's section of the menu.
	Title     string
	Pages     []Page
	Actions   []Action
	Downloads []Download

	// Search returns up to MostResults records that a code, reference, id or e-mail address names.
	// It runs for every search, so it must use indexes only.
	Search func(r *Request, text string) ([]Result, error)
	// Attention returns up to MostResults things that somebody should see to. It runs for every view of
	// the home page.
	Attention func(*Request) ([]Concern, error)
	// Volume lists the kinds of transfer that the home page counts as the module's volume.
	Volume []string
	// Locate returns the link from one of the module's transfers back to its record, or a zero one. It
	// is also asked about payments, with a transfer that has only its Kind and Reference.
	Locate func(*Request, ledger.Transfer) (Link, error)
}

// MostResults bounds what Search and Attention return.
const MostResults = 10

// Page is something to look at.
type Page struct {
	// Path may have parameters: "giftcard/cards/:id". Paths that agree up to a parameter must give it one name.
	Path string
	// Menu, if set, is the page's label in the menu. A section opens at its first such page.
	Menu string
	// Role is the least that may see the page. Empty means Viewer.
	Role admin.Role
	// NoStaff keeps a partner's own staff out, whatever their role.
	NoStaff bool
	Show    func(*Request) (View, error)
}

// Action is something to do, through a form.
type Action struct {
	Path string
	// Title heads the form, labels its button and names the action in the audit log: "Top up".
	Title string
	// Role is the least that may do it. Empty means Operator.
	Role admin.Role
	// NoStaff keeps a partner's own staff out, whatever their role.
	NoStaff bool
	// MovesMoney demands a reason, and marks the entry in the audit log.
	MovesMoney bool
	// NeedsReason demands a reason although no money moves.
	NeedsReason bool
	// Danger marks what cannot be undone.
	Danger bool
	// Long shows a progress page if the work takes more than a moment, and takes an upload as large as
	// a batch. The work may say how far it is through package progress.
	Long bool
	Form func(*Request) (Form, error)
}

// Download is a file that no table's export gives. Each one is noted in the audit log.
type Download struct {
	Path string
	// Title names it in the audit log: "Download card codes".
	Title string
	// Role is the least that may have it. Empty means Viewer.
	Role admin.Role
	File func(*Request) (File, error)
}

// File is what a Download sends.
type File struct {
	Name, ContentType string
	Write             func(*bufio.Writer) error
}

// Link leads to a page, an action or a download.
type Link struct{ Label, Path string }

// Result is a record that a search found.
type Result struct {
	// Kind is what sort of record it is: "Gift card".
	Kind          string
	Title, Detail string
	Path          string
}

// Concern is something that needs attention.
type Concern struct {
	Tone          Tone
	Title, Detail string
	// Path is the page that tells more.
	Path   string
	Remedy Link
}
