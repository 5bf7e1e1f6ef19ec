// Package sheet reads the CSV files that people save from spreadsheets, and writes CSV that is safe to open in one.
//
//	table, err := sheet.Read(data, sheet.Options{Columns: []sheet.Column{
//		{Name: "code", Aliases: []string{"card number"}, Required: true},
//		{Name: "balance", Required: true},
//		{Name: "expires"},
//	}})
//	for _, row := range table.Rows {
//		code, err := row.Identifier("code")
//		balance, err := row.Decimal("balance") // "1234.56", however the file spells it
//		if row.Has("expires") {
//			expires, dateOnly, err := row.Time("expires", location)
//		}
//	}
//
// The reader finds the encoding, the separator and the header by itself. It does not guess at a value: 1,000 and
// 01/02/2026 are read as the options say, or as the other cells of their column prove, and are otherwise refused.
// Every error that a file can cause is a fault that names the row, the column and the cause.
// A row's number is the line of the file on which it starts.
//
//	writer := sheet.NewWriter(response, sheet.ForSpreadsheets, "code", "balance")
//	err := writer.Write(sheet.Text(code), sheet.Number("-12.50"))
//	err = writer.Flush()
package sheet
