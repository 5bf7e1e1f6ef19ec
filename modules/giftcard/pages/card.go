package pages

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/draw"
	"image/png"
	"net/http"

	"github.com/boombuler/barcode"
	"github.com/boombuler/barcode/qr"
	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/web/layout"
)

const (
	modulePixels = 8
	// Scanners need four blank modules around a QR code.
	quietPixels = 4 * modulePixels
)

var cardPage = layout.MustParse(templates, "templates/card.html", "templates/facts.html")

type giftView struct {
	giftcard.Greeting
	Card       *cardView
	QR         template.URL
	BalanceURL string
}

func (h handler) showCard(c *gin.Context, p *partner.Partner) error {
	card, greeting, err := h.cards.Present(c.Request.Context(), p, server.Segment(c, "token"))
	if err != nil {
		return err
	}
	view := giftView{Greeting: greeting, Card: viewOf(p, card), BalanceURL: h.cards.BalanceURL(p)}
	if view.QR, err = qrImage(card.Code); err != nil {
		return err
	}
	return cardPage.Render(c.Writer, http.StatusOK, server.Frame(p), view)
}

// qrImage encodes the bare code, so that a till's scanner types it as a person would.
func qrImage(code string) (template.URL, error) {
	symbol, err := qr.Encode(code, qr.M, qr.Auto)
	if err != nil {
		return "", err
	}
	side := symbol.Bounds().Dx() * modulePixels
	if symbol, err = barcode.Scale(symbol, side, side); err != nil {
		return "", err
	}
	picture := image.NewGray(symbol.Bounds().Inset(-quietPixels))
	draw.Draw(picture, picture.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(picture, symbol.Bounds(), symbol, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, picture)
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes())), err
}
