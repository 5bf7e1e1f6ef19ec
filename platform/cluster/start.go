package cluster

import (
	"context"
	"errors"
	"fmt"

	"go.uber.org/zap"
)

// ensureRunning needs the gate.
func (c *Cluster) ensureRunning(ctx context.Context) error {
	for {
		err := c.awaitPostmaster(ctx)
		if errors.Is(err, errStopped) {
			return c.start(ctx)
		}
		if err != nil {
			return err
		}
		if c.layout.isStopping() {
			// After a SIGTERM it refuses new connections but waits for the open ones, which a pool never closes.
			if err := c.stop(ctx); err != nil {
				return err
			}
		}
		if err := c.awaitReady(ctx); !errors.Is(err, errNotListening) {
			return err
		}
	}
}

func (c *Cluster) start(ctx context.Context) error {
	tools, err := c.prepare(ctx)
	if err != nil {
		return err
	}
	postmaster, err := c.launch(ctx, tools, c.layout.cluster(), "postgres", serverArguments(c.options.Throwaway)...)
	if err != nil {
		return fmt.Errorf("start PostgreSQL: %w", err)
	}
	if err := c.awaitStart(ctx, postmaster); err != nil {
		return postmaster.log.explain("PostgreSQL did not start", err)
	}
	c.options.Log.Debug("started PostgreSQL", zap.Int("pid", postmaster.process.Pid), zap.String("programs", tools.folder))
	return nil
}

// prepare leaves a cluster on disk that the returned programs can start.
func (c *Cluster) prepare(ctx context.Context) (toolchain, error) {
	major, err := c.layout.majorVersion()
	if err != nil {
		return toolchain{}, err
	}
	tools, err := c.findToolchain(ctx, major)
	if err != nil {
		return toolchain{}, err
	}
	if major == noCluster {
		return tools, c.create(ctx, tools)
	}
	if err := tools.account.claim(c.layout.cluster()); err != nil {
		return toolchain{}, err
	}
	return tools, c.layout.removeStaleFiles()
}

func (c *Cluster) awaitStart(ctx context.Context, postmaster *child) error {
	for {
		if err := c.awaitReady(ctx); !errors.Is(err, errNotListening) {
			return err
		}
		select {
		case err := <-postmaster.exited:
			if err == nil {
				return errStopped
			}
			return err
		default:
		}
		if err := pause(ctx, pollInterval); err != nil {
			return err
		}
	}
}
