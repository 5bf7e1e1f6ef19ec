package server

import (
	"bufio"
	"bytes"
	"io"
	"mime"
	"mime/multipart"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/sheet"
)

// Sheet reads an imported CSV file: the body itself, or the first file of a multipart form. The
// query's charset, decimal_mark and date_order settle what the file leaves open.
func Sheet(c *gin.Context, columns []sheet.Column) (*sheet.Table, error) {
	const longestChoice = 40
	query := Query(c)
	options := sheet.Options{
		Columns: columns, MaxRows: Limits(c).BatchItems, Charset: query.Get("charset").Text(longestChoice),
		DecimalMark: input.Parse(query.Get("decimal_mark"), longestChoice, func(_, text string) (sheet.DecimalMark, error) {
			return sheet.ParseDecimalMark(text)
		}),
		DateOrder: input.Parse(query.Get("date_order"), longestChoice, func(_, text string) (sheet.DateOrder, error) {
			return sheet.ParseDateOrder(text)
		}),
	}
	if err := query.Err(); err != nil {
		return nil, err
	}
	file, err := Body(c)
	if mediaType, declared := MediaType(c); err == nil && mediaType == "multipart/form-data" {
		file, err = firstFile(c, file)
	} else if options.Charset == "" {
		options.Charset = declared
	}
	if err != nil {
		return nil, err
	}
	return sheet.Read(file, options)
}

func firstFile(c *gin.Context, body []byte) ([]byte, error) {
	_, parameters, _ := mime.ParseMediaType(c.GetHeader("Content-Type"))
	form := multipart.NewReader(bytes.NewReader(body), parameters["boundary"])
	for part, err := form.NextPart(); err == nil; part, err = form.NextPart() {
		if part.FileName() == "" {
			continue
		}
		if file, err := io.ReadAll(part); err == nil {
			return file, nil
		}
	}
	return nil, fault.Field("body", "is not a multipart form with a whole file in it")
}

// StreamCSV answers with a file to download, whose rows each writes.
func StreamCSV(c *gin.Context, filename string, audience sheet.Audience, headings []string, each func(*sheet.Writer) error) error {
	return Download(c, filename, sheet.ContentType, func(out *bufio.Writer) error {
		writer := sheet.NewWriter(out, audience, headings...)
		if err := each(writer); err != nil {
			return err
		}
		return writer.Flush()
	})
}
