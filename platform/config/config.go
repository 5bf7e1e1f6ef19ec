// Package config holds the operator's settings. Each is a flag, a POTLUCK_* variable and a key in
// a TOML file, which count in that order.
package config

import (
	"net/netip"
	"time"

	"github.com/spf13/pflag"

	"potluck/platform/money"
)

// Config is everything the operator can set for a process.
type Config struct {
	DataDir             string
	DatabaseURL         string
	DatabaseConnections int
	DatabaseWait        time.Duration
	PostgresMirror      string
	ServerKey           string
	LogLevel            string
	LogFormat           string

	Listen         string
	MetricsListen  string
	PublicURL      string
	TLSCert        string
	TLSKey         string
	TrustedProxies []netip.Prefix
	AllowPlainHTTP bool
	AllowOutbound  []netip.Prefix
	Disable        []string
	Demo           bool
	SMTPURL        string
	MailFrom       string
	Limits         Limits
}

// Limits bound what a caller can ask of the server. A rate of zero is no limit.
type Limits struct {
	BodyBytes            int64
	BatchBytes           int64
	BatchItems           int
	Nesting              int
	AmountMinor          int64
	FailuresPerMinute    int
	PublicPostsPerMinute int
	KeyRequestsPerSecond int
	ClientTimeout        time.Duration
}

// Default returns the settings of an operator who sets nothing, but for the data directory.
func Default() Config {
	return Config{
		DatabaseConnections: 20,
		DatabaseWait:        5 * time.Second,
		LogLevel:            "info",
		LogFormat:           "auto",
		Listen:              "127.0.0.1:8080",
		Limits: Limits{
			BodyBytes:            1 << 20,
			BatchBytes:           32 << 20,
			BatchItems:           50_000,
			Nesting:              32,
			AmountMinor:          money.MaxMinor,
			FailuresPerMinute:    30,
			PublicPostsPerMinute: 60,
			ClientTimeout:        time.Minute,
		},
	}
}

// SharedFlags binds the settings that every command takes.
func (c *Config) SharedFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("shared", pflag.ContinueOnError)
	flags.String(fileFlag, "", "read settings from this TOML `file`")
	flags.StringVar(&c.DataDir, "data", c.DataDir, "`directory` for the server key and the private database")
	flags.StringVar(&c.DatabaseURL, "database-url", c.DatabaseURL, "`URL` of a PostgreSQL database to use instead of the private one")
	return flags
}

// ServerFlags binds the rest, which only the serve command offers as flags.
func (c *Config) ServerFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("server", pflag.ContinueOnError)
	flags.StringVar(&c.Listen, "listen", c.Listen, "`address` to serve on")
	flags.StringVar(&c.MetricsListen, "metrics-listen", c.MetricsListen, "`address` to serve Prometheus metrics on, with no key and no TLS (default: none)")
	flags.StringVar(&c.PublicURL, "public-url", c.PublicURL, "`URL` at which people reach this server (default: the listen address)")
	flags.BoolVar(&c.Demo, "demo", c.Demo, "add a sandbox partner with sample data, and print a request to try for each API")
	flags.StringSliceVar(&c.Disable, "disable", c.Disable, "`modules` to switch off")
	flags.StringVar(&c.TLSCert, "tls-cert", c.TLSCert, "PEM `file` with the certificate chain")
	flags.StringVar(&c.TLSKey, "tls-key", c.TLSKey, "PEM `file` with the certificate's private key")
	flags.Var(networks{&c.TrustedProxies}, "trusted-proxy", "network of a proxy that ends TLS and sets X-Forwarded-For (repeatable)")
	flags.BoolVar(&c.AllowPlainHTTP, "allow-plain-http", c.AllowPlainHTTP, "serve without TLS on an address other than loopback")
	flags.Var(networks{&c.AllowOutbound}, "allow-outbound", "private network that partners' URLs may point into (repeatable)")
	flags.StringVar(&c.SMTPURL, "smtp-url", c.SMTPURL, "mail server's `URL`, smtp:// or smtps:// (default: keep mail in the outbox)")
	flags.StringVar(&c.MailFrom, "mail-from", c.MailFrom, "`address` that mail comes from")
	flags.StringVar(&c.ServerKey, "server-key", c.ServerKey, "64 `hex` digits to use instead of the key under --data; best given as a variable")
	flags.IntVar(&c.DatabaseConnections, "database-connections", c.DatabaseConnections, "most connections to the database")
	flags.DurationVar(&c.DatabaseWait, "database-wait", c.DatabaseWait, "longest wait for a free connection, after which a request gets 503")
	flags.StringVar(&c.PostgresMirror, "postgres-mirror", c.PostgresMirror, "`URL` to download PostgreSQL from when none is installed")
	flags.StringVar(&c.LogLevel, "log-level", c.LogLevel, "debug, info, warn or error")
	flags.StringVar(&c.LogFormat, "log-format", c.LogFormat, "json, text, or auto for text on a terminal")
	c.Limits.bind(flags)
	return flags
}

func (l *Limits) bind(flags *pflag.FlagSet) {
	flags.Int64Var(&l.BodyBytes, "max-body-bytes", l.BodyBytes, "largest request body")
	flags.Int64Var(&l.BatchBytes, "max-batch-bytes", l.BatchBytes, "largest body of a batch or import")
	flags.IntVar(&l.BatchItems, "max-batch-items", l.BatchItems, "most items in a batch or import")
	flags.IntVar(&l.Nesting, "max-nesting", l.Nesting, "deepest nesting of a body")
	flags.Int64Var(&l.AmountMinor, "max-amount", l.AmountMinor, "largest amount, in minor units")
	flags.DurationVar(&l.ClientTimeout, "client-timeout", l.ClientTimeout, "time for a client to send its request, or to take the next piece of a list")
	flags.IntVar(&l.FailuresPerMinute, "failures-per-minute", l.FailuresPerMinute, "wrong keys or codes allowed from one address; 0 for no limit")
	flags.IntVar(&l.PublicPostsPerMinute, "public-posts-per-minute", l.PublicPostsPerMinute,
		"posts without a key allowed from one address to one partner; 0 for no limit")
	flags.IntVar(&l.KeyRequestsPerSecond, "key-requests-per-second", l.KeyRequestsPerSecond, "requests allowed with one key; 0 for no limit")
}
