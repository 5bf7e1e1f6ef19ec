package grouppurchase

import (
	"bytes"
	"context"
	"image"
	_ "image/gif" // Registers a decoder.
	"image/jpeg"
	"image/png"
	"net/url"
	"time"

	"golang.org/x/image/draw"
	_ "golang.org/x/image/webp" // Registers a decoder.

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/outbound"
	"potluck/platform/partner"
)

const (
	pictureHeight    = 270
	widestPicture    = 400
	pictureQuality   = 88
	mostImagePixels  = 25_000_000
	longestImageSide = 16_000
)

var imageLimits = outbound.Limits{Timeout: 5 * time.Second, BodyBytes: 10 << 20}

// Picture is a purchase's scaled image.
type Picture struct {
	MediaType string
	Content   []byte
}

// fetched is what came of an image's URL. A purchase is not refused over its picture.
type fetched struct {
	Picture
	url, failure string
}

func (s *Service) fetchPicture(ctx context.Context, address string) fetched {
	if address == "" {
		return fetched{}
	}
	picture, err := s.download(ctx, address)
	if err != nil {
		return fetched{url: address, failure: fault.From(err).Message}
	}
	return fetched{Picture: picture, url: address}
}

func (s *Service) download(ctx context.Context, address string) (Picture, error) {
	response, err := s.platform.Outbound.Do(ctx, outbound.Request{URL: address}, imageLimits)
	if err != nil {
		return Picture{}, err
	}
	if err := checkStatus(response); err != nil {
		return Picture{}, err
	}
	select {
	case s.scaling <- struct{}{}:
		defer func() { <-s.scaling }()
		return scale(response.Body)
	case <-ctx.Done():
		return Picture{}, ctx.Err()
	}
}

// scale reads the size before the pixels, since a small file can unpack to a huge image.
func scale(file []byte) (Picture, error) {
	size, format, err := image.DecodeConfig(bytes.NewReader(file))
	switch {
	case err != nil || size.Width < 1 || size.Height < 1:
		return Picture{}, fault.New(fault.Invalid, "The file is not a PNG, JPEG, GIF or WebP image.")
	case max(size.Width, size.Height) > longestImageSide || size.Width*size.Height > mostImagePixels:
		return Picture{}, fault.New(fault.Invalid, "An image of %d by %d pixels is too large.", size.Width, size.Height)
	}
	source, _, err := image.Decode(bytes.NewReader(file))
	if err != nil || source.Bounds().Empty() {
		return Picture{}, fault.New(fault.Invalid, "The image is damaged.")
	}
	var out bytes.Buffer
	if format == "jpeg" {
		err = jpeg.Encode(&out, fit(source), &jpeg.Options{Quality: pictureQuality})
		return Picture{"image/jpeg", out.Bytes()}, err
	}
	err = png.Encode(&out, fit(source))
	return Picture{"image/png", out.Bytes()}, err
}

// fit scales an image to the picture's height, and trims both sides alike if it is then too wide.
func fit(source image.Image) image.Image {
	shown := source.Bounds()
	width := max(1, (shown.Dx()*pictureHeight+shown.Dy()/2)/shown.Dy())
	if width > widestPicture {
		kept := max(1, shown.Dy()*widestPicture/pictureHeight)
		shown.Min.X += (shown.Dx() - kept) / 2
		shown.Max.X, width = shown.Min.X+kept, widestPicture
	}
	scaled := image.NewRGBA(image.Rect(0, 0, width, pictureHeight))
	draw.CatmullRom.Scale(scaled, scaled.Bounds(), source, shown, draw.Src, nil)
	return scaled
}

func (u *update) setPicture(ctx context.Context, picture fetched) (err error) {
	u.ImageURL, u.ImageError = picture.url, picture.failure
	if !u.HasPicture() {
		_, err = u.tx.ExecContext(ctx, `DELETE FROM grouppurchase.pictures WHERE partner_id = $1 AND purchase_id = $2`, u.PartnerID, u.ID)
		return err
	}
	_, err = u.tx.ExecContext(ctx, `
		INSERT INTO grouppurchase.pictures (partner_id, purchase_id, media_type, content) VALUES ($1, $2, $3, $4)
		ON CONFLICT (partner_id, purchase_id) DO UPDATE SET media_type = excluded.media_type, content = excluded.content`,
		u.PartnerID, u.ID, picture.MediaType, picture.Content)
	return err
}

// Picture returns the scaled image of the purchase with one of Potluck's ids.
func (s *Service) Picture(ctx context.Context, p *partner.Partner, id string) (picture Picture, err error) {
	err = s.platform.DB.GetContext(ctx, &picture, `
		SELECT media_type, content FROM grouppurchase.pictures WHERE partner_id = $1 AND purchase_id = $2`, p.ID, asUUID(id))
	return picture, database.OrMissing(err, fault.New(fault.NotFound, "There is no such picture."))
}

// PictureURL is where the scaled image is served, or empty if there is none.
func (s *Service) PictureURL(p *partner.Partner, purchase Purchase) string {
	if !purchase.HasPicture() {
		return ""
	}
	return s.pageURL("/picture/" + url.PathEscape(p.Name) + "/" + purchase.ID.String())
}
