package auth

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	lru "github.com/hashicorp/golang-lru/v2"

	"potluck/platform/actor"
	"potluck/platform/config"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/throttle"
)

const rememberedKeys = 10_000

// Gate lets requests in.
type Gate struct {
	keys     *Keys
	partners *partner.Store
	recent   *lru.Cache[string, recentKey]

	failures, requests, publicPosts *throttle.Throttle
}

type recentKey struct {
	Key
	readAt time.Time
}

// NewGate returns a gate that applies the operator's rate limits.
func NewGate(keys *Keys, partners *partner.Store, limits config.Limits) *Gate {
	recent, _ := lru.New[string, recentKey](rememberedKeys) // Only a size below 1 fails.
	return &Gate{
		keys: keys, partners: partners, recent: recent,
		failures:    throttle.New("failed attempts from this address", limits.FailuresPerMinute, time.Minute),
		requests:    throttle.New("requests with this key", limits.KeyRequestsPerSecond, time.Second),
		publicPosts: throttle.New("requests from this address", limits.PublicPostsPerMinute, time.Minute),
	}
}

type partnerKey struct{}

// Partner returns the partner whose key came with the request, or nil if Optional let it in without one.
func Partner(c *gin.Context) *partner.Partner {
	found, _ := c.Get(partnerKey{})
	p, _ := found.(*partner.Partner)
	return p
}

// Require lets in only requests with a live key that opens scope.
func (g *Gate) Require(scope string, style Style) gin.HandlerFunc { return g.guard(scope, style, true) }

// Optional also lets in requests with no key at all. A wrong key is still refused.
func (g *Gate) Optional(scope string, style Style) gin.HandlerFunc {
	return g.guard(scope, style, false)
}

// AdmitPublicPost counts a post with no key against its address's allowance with the partner.
func (g *Gate) AdmitPublicPost(c *gin.Context, p *partner.Partner) error {
	server.LogPartner(c, p.Name)
	return g.publicPosts.Take(p.Name + " " + throttle.Caller(server.Address(c)))
}

func (g *Gate) guard(scope string, style Style, required bool) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		sent, err := style.read(c)
		switch {
		case err != nil:
		case sent != nil:
			err = g.admit(c, scope, sent)
		case required:
			err = fault.New(fault.Unauthenticated, "A key is required. Send it %s.", style.hint)
		}
		if fault.IsKind(err, fault.Unauthenticated) {
			c.Header("WWW-Authenticate", style.challenge)
		}
		return err
	})
}

func (g *Gate) admit(c *gin.Context, scope string, sent *credential) error {
	key, err := g.find(c, sent.secret)
	if err != nil {
		return err
	}
	p, err := g.partners.Get(c.Request.Context(), key.PartnerID)
	if err != nil {
		return err
	}
	server.LogPartner(c, p.Name)
	switch networks := key.AllowedFrom.V; {
	case sent.name != nil && !strings.EqualFold(*sent.name, p.Name):
		return ErrUnknownKey
	case len(key.Scopes) > 0 && !slices.Contains(key.Scopes, scope):
		return fault.New(fault.Forbidden, "This key does not open the %s API.", scope)
	case !p.Uses(scope):
		return fault.New(fault.Forbidden, "The %s API is switched off for this partner.", scope)
	case len(networks) > 0 && !slices.ContainsFunc(networks, func(n netip.Prefix) bool { return n.Contains(server.Address(c)) }):
		return fault.New(fault.Forbidden, "This key may not be used from %s.", server.Address(c))
	}
	c.Set(partnerKey{}, p)
	c.Request = c.Request.WithContext(actor.With(c.Request.Context(), actor.Actor("key:"+key.ID)))
	return g.requests.Take(key.ID)
}

// find throttles wrong keys. An address that has spent its allowance can no longer try secrets
// that might be guessed, but a generated key or one in recent use still works from there, so that
// one broken client does not shut out its neighbours.
func (g *Gate) find(c *gin.Context, secretText string) (Key, error) {
	recent, seen := g.recent.Get(secretText)
	if time.Since(recent.readAt) < partner.CacheLifetime {
		return recent.Key, nil
	}
	giveBack, throttled := g.failures.Borrow(throttle.Caller(server.Address(c)))
	generated := strings.HasPrefix(secretText, SecretPrefix) && len(secretText) == len(SecretPrefix)+SecretLength
	if throttled != nil && !seen && !generated {
		return Key{}, throttled
	}
	readAt := time.Now()
	key, err := g.keys.Find(c.Request.Context(), secretText)
	if errors.Is(err, ErrUnknownKey) {
		return Key{}, cmp.Or(throttled, err)
	}
	if throttled == nil {
		giveBack()
	}
	if err == nil {
		g.recent.Add(secretText, recentKey{key, readAt})
	}
	return key, err
}
