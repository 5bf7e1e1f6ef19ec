package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"go.uber.org/zap"

	"potluck/platform/config"
)

// DrainTimeout is how long work under way may take to finish at shutdown.
const DrainTimeout = 20 * time.Second

// Listen opens the configured address and returns the URL that reaches it from this machine.
func Listen(ctx context.Context, settings config.Config) (listener net.Listener, localURL string, err error) {
	if listener, err = new(net.ListenConfig).Listen(ctx, "tcp", settings.Listen); err != nil {
		return nil, "", fmt.Errorf("%w (choose another address with --listen)", err)
	}
	bound, _ := listener.Addr().(*net.TCPAddr)
	host := bound.String()
	if bound.IP.IsUnspecified() {
		host = fmt.Sprintf("localhost:%d", bound.Port)
	}
	if settings.TLSCert != "" {
		files := &certificate{chainPath: settings.TLSCert, keyPath: settings.TLSKey}
		if err := files.load(); err != nil {
			return nil, "", errors.Join(fmt.Errorf("tls_cert and tls_key: %w", err), listener.Close())
		}
		secure := &tls.Config{GetCertificate: files.current, MinVersion: tls.VersionTLS12}
		return tls.NewListener(listener, secure), "https://" + host, nil
	}
	if !bound.IP.IsLoopback() && len(settings.TrustedProxies) == 0 && !settings.AllowPlainHTTP {
		return nil, "", errors.Join(fmt.Errorf("listening on %s would send keys over the network in plain text: "+
			"set --tls-cert and --tls-key, name a proxy with --trusted-proxy, or pass --allow-plain-http", settings.Listen), listener.Close())
	}
	return listener, "http://" + host, nil
}

// Serve answers requests until ctx ends, then lets those under way finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           s,
		ReadHeaderTimeout: min(10*time.Second, s.config.Limits.ClientTimeout),
		ReadTimeout:       s.config.Limits.ClientTimeout,
		WriteTimeout:      4*time.Minute + s.config.Limits.ClientTimeout,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          zap.NewStdLog(s.log.Named("http")),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	drain, cancel := context.WithTimeout(context.WithoutCancel(ctx), DrainTimeout)
	defer cancel()
	if server.Shutdown(drain) != nil {
		s.log.Warn("closing the connections that did not finish in time")
		return server.Close()
	}
	return nil
}
