package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"runtime"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"potluck/platform/app"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/metrics"
	"potluck/platform/server"
	"potluck/web/console"
)

const (
	jobPoll = time.Second
	// The live heap is so small that the collector would run many times a second under load. Memory that
	// is never touched makes it wait, and unlike a higher GOGC does not multiply the peak of a large import.
	ballastBytes = 32 << 20
)

func serveCommand(e *environment) *cobra.Command {
	command := &cobra.Command{
		Use: "serve", Short: "Run the server", Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			err := e.serve(command.Context())
			if errors.Is(err, context.Canceled) {
				return nil
			}
			return err
		},
	}
	command.Flags().AddFlagSet(e.serverFlags)
	return command
}

func (e *environment) serve(ctx context.Context) (err error) {
	if err := e.load(); err != nil {
		return err
	}
	// The address comes first, since one that is taken or unsafe should fail before the slow steps.
	listener, localURL, err := server.Listen(ctx, e.settings)
	if err != nil {
		return err
	}
	defer listener.Close()
	e.settings.PublicURL = cmp.Or(e.settings.PublicURL, localURL)

	defer func() { err = errors.Join(err, e.close()) }()
	if err := e.connect(ctx, e.log); err != nil {
		return err
	}
	if err := database.Migrate(ctx, e.settings.DatabaseURL); err != nil {
		return err
	}
	if e.cluster != nil {
		go e.cluster.Supervise(ctx)
	}
	a, err := e.openApp(ctx)
	if err != nil {
		return err
	}
	return run(ctx, a, listener, localURL)
}

func run(ctx context.Context, a *app.App, listener net.Listener, localURL string) error {
	defer runtime.KeepAlive(make([]byte, ballastBytes))
	handler, err := a.Server(console.Surface(a))
	if err != nil {
		return err
	}
	stopMetrics, err := startMetrics(ctx, a, handler)
	if err != nil {
		return err
	}
	defer stopMetrics()
	var demo string
	if a.Config.Demo {
		if demo, err = startDemo(ctx, a); err != nil {
			return err
		}
	}
	doors, err := consoleLinks(ctx, a)
	if err != nil {
		return err
	}
	stopJobs, err := a.Jobs.Start(ctx, jobPoll)
	if err != nil {
		return err
	}
	a.Log.Info("serving", zap.String("url", localURL), zap.String("version", version()))
	fmt.Printf("%s%sPotluck is ready at %s\n", demo, doors, localURL)

	err = handler.Serve(ctx, listener)
	drain, cancel := context.WithTimeout(context.WithoutCancel(ctx), server.DrainTimeout)
	defer cancel()
	err = errors.Join(err, stopJobs(drain))
	a.Log.Info("stopped")
	return err
}

func startMetrics(ctx context.Context, a *app.App, handler *server.Server) (stop func(), err error) {
	if a.Config.MetricsListen == "" {
		return func() {}, nil
	}
	counted := metrics.New(version(), a.DB, a.Seals)
	handler.Observe = counted.Observe
	url, stop, err := counted.Serve(ctx, a.Config.MetricsListen)
	if err == nil {
		fmt.Println("Metrics are at", url)
	}
	return stop, err
}

// startDemo returns what to tell the person who is trying Potluck.
func startDemo(ctx context.Context, a *app.App) (string, error) {
	if _, err := a.Partners.Named(ctx, app.DemoName); fault.IsKind(err, fault.NotFound) {
		fmt.Println("Adding a year of sample data. This takes a few seconds, once.")
	}
	access, err := a.SeedDemo(ctx)
	if err != nil {
		return "", err
	}
	text := fmt.Sprintf("\nThe sandbox partner %q has sample data, and its key is %s\nNo real money moves. Try:\n\n", access.Name, access.Key)
	for _, module := range a.Modules {
		if module.Demo.Example != nil {
			text += fmt.Sprintf("# %s\n%s\n\n", module.Name, module.Demo.Example(access))
		}
	}
	return text, nil
}
