package cluster

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// The descriptors that a child inherits, in the order of exec.Cmd.ExtraFiles.
const (
	folderDescriptor = "3"
	aliveDescriptor  = "4"
)

// toolchain is a folder of PostgreSQL programs and the account that runs them.
type toolchain struct {
	folder  string
	account account
}

// command passes on almost none of the environment: it holds Potluck's secrets, and PG* variables would redirect
// PostgreSQL.
func (t toolchain) command(ctx context.Context, program string, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, filepath.Join(t.folder, program), arguments...)
	command.Dir = "/"
	command.SysProcAttr = t.account.attributes()
	command.Env = []string{"LC_ALL=C", "TZ=UTC"}
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "LOCALE_ARCHIVE"} {
		if value, ok := os.LookupEnv(name); ok {
			command.Env = append(command.Env, name+"="+value)
		}
	}
	return command
}

// child is a running PostgreSQL program.
type child struct {
	process *os.Process
	exited  chan error
	log     logExcerpt
}

// launch starts a program on a cluster's folder. The program holds the alive lock and may outlive this process.
func (c *Cluster) launch(ctx context.Context, tools toolchain, folder, program string, arguments ...string) (*child, error) {
	name, err := tools.nameFor(ctx, folder)
	if err != nil {
		return nil, err
	}
	directory, err := os.Open(folder)
	if err != nil {
		return nil, err
	}
	defer func() { _ = directory.Close() }()
	log, excerpt, err := c.layout.openLog()
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }()
	alive, err := c.layout.waitForLock(ctx, aliveLock, exclusive)
	if err != nil {
		return nil, err
	}
	defer alive.bequeath()

	command := tools.command(context.WithoutCancel(ctx), program, arguments...)
	command.Env = append(command.Env, "PGDATA="+name)
	command.Stdout, command.Stderr = log, log
	command.ExtraFiles = []*os.File{directory, alive.file}
	if err := command.Start(); err != nil {
		return nil, err
	}
	started := &child{process: command.Process, exited: make(chan error, 1), log: excerpt}
	go func() { started.exited <- command.Wait() }()
	return started, nil
}

// nameFor is the name by which the child opens the folder. Going through an inherited descriptor, it needs no right
// to the directories above, so these can stay closed to its account.
func (t toolchain) nameFor(ctx context.Context, folder string) (string, error) {
	if hasDescriptorPaths() {
		return "/proc/self/fd/" + folderDescriptor, nil
	}
	probe := exec.CommandContext(ctx, "test", "-x", folder)
	probe.SysProcAttr = t.account.attributes()
	if err := probe.Run(); err != nil {
		return "", fmt.Errorf("PostgreSQL runs as user %d, who cannot reach %s; "+
			"choose another --data, or run Potluck as an ordinary user: %w", t.account.user, folder, err)
	}
	return folder, nil
}
