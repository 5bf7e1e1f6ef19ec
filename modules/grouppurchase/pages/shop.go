package pages

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/server"
)

const (
	shopPath      = grouppurchase.PagesPath + "/shop"
	shopMerchant  = "demo"
	shopInventory = "demo-cabin"
	ordersShown   = 10
)

var shopPage = parse("shop")

// shopView plays a merchant's site for the demo: a product with the button, and the orders it has led to.
type shopView struct {
	Merchant string
	OnSale   *grouppurchase.Purchase
	Orders   []order
	Action   string
}

type order struct {
	grouppurchase.Purchase
	Badge       badge
	Collectable bool
}

func (h handler) shopkeeper(ctx context.Context) (*partner.Partner, error) {
	p, err := h.platform.Partners.Named(ctx, shopMerchant)
	if err == nil && !p.Sandbox {
		return nil, fault.New(fault.NotFound, "There is no demo shop.")
	}
	return p, err
}

func (h handler) showShop(c *gin.Context) error {
	p, err := h.shopkeeper(c.Request.Context())
	if err != nil {
		return err
	}
	shop, err := h.stock(c.Request.Context(), p)
	if err != nil {
		return err
	}
	shopFrame := frame(p)
	shopFrame.Scripts = []string{buttonPath}
	return shopPage.Render(c.Writer, http.StatusOK, shopFrame, shop)
}

// stock keeps one unclaimed purchase on sale, created as a merchant's server would through the API.
func (h handler) stock(ctx context.Context, p *partner.Partner) (shopView, error) {
	shop := shopView{Merchant: p.Name, Action: server.FormAction(shopPath)}
	recent, err := h.purchases.Search(ctx, p, grouppurchase.Filter{InventoryID: shopInventory}, grouppurchase.Page{NewestFirst: true, Limit: ordersShown})
	for _, purchase := range recent {
		if purchase.Status != grouppurchase.NotClaimed {
			shop.Orders = append(shop.Orders, order{purchase, badgeOf(purchase, p.Now()), purchase.Status.Allows(grouppurchase.ActionCollectFunds)})
		} else if !purchase.Frozen(p.Now()) {
			shop.OnSale = &purchase
		}
	}
	if err != nil || shop.OnSale != nil {
		return shop, err
	}
	fresh, err := h.purchases.Create(ctx, p, grouppurchase.Draft{
		Reference: "cabin-" + secret.Token()[:6], Cost: grouppurchase.Written{Text: "840.00"}, MinPeople: 2, MaxPeople: 6,
		Details: grouppurchase.Details{
			Name: "Lakeside cabin, two nights", InventoryID: shopInventory,
			Description: "Three bedrooms, a wood stove and a jetty of its own. Sleeps six.",
		},
	})
	shop.OnSale = &fresh
	return shop, err
}

func (h handler) collectInShop(c *gin.Context) error {
	ctx := c.Request.Context()
	p, err := h.shopkeeper(ctx)
	if err != nil {
		return err
	}
	form, err := server.Parameters(c)
	if err != nil {
		return err
	}
	purchase, err := h.purchases.Get(ctx, p, form.Get("id").Text(grouppurchase.LongestID))
	if err != nil || purchase.InventoryID != shopInventory {
		return cmp.Or[error](err, grouppurchase.ErrNotFound)
	}
	if _, err := h.purchases.CollectFunds(ctx, p, purchase.ID.String()); err != nil {
		return err
	}
	return redirect(c, shopPath)
}
