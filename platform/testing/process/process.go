// Package process runs the real potluck binary, for end-to-end tests and the benchmark.
package process

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

const readyLine = "Potluck is ready at "

// Potluck is a binary and the place where it works.
type Potluck struct {
	Binary string
	// Folder is the working directory. It holds the data directory and the servers' logs.
	Folder string
	// Settings are POTLUCK_ variables, as "NAME=value". None is inherited, since one could name a real database.
	Settings []string
}

// DataDir is what every command gets as its data directory.
func (p Potluck) DataDir() string { return filepath.Join(p.Folder, "data") }

func (p Potluck) command(ctx context.Context, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, p.Binary, arguments...)
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "POTLUCK_") })
	command.Dir, command.Env = p.Folder, slices.Concat(inherited, []string{"POTLUCK_DATA=" + p.DataDir()}, p.Settings)
	return command
}

// Run runs a command to its end and returns what it printed. An error quotes its complaints.
func (p Potluck) Run(ctx context.Context, arguments ...string) (string, error) {
	var complaints bytes.Buffer
	command := p.command(ctx, arguments...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		err = fmt.Errorf("potluck %s: %w\n%s%s", strings.Join(arguments, " "), err, output, &complaints)
	}
	return string(output), err
}

// AddPartner passes flags on to potluck partner add, and returns the first key.
func (p Potluck) AddPartner(ctx context.Context, name string, flags ...string) (string, error) {
	output, err := p.Run(ctx, append([]string{"partner", "add", name, "--json"}, flags...)...)
	if err != nil {
		return "", err
	}
	var added struct{ Key string }
	err = json.Unmarshal([]byte(output), &added)
	return added.Key, err
}

// Server is a running potluck serve.
type Server struct {
	URL string
	// Banner is what it printed before it was ready.
	Banner string

	command *exec.Cmd
	logPath string
}

// Serve starts a server, on a free loopback port unless the flags choose one, and waits until it is ready.
func (p Potluck) Serve(flags ...string) (*Server, error) {
	log, err := os.CreateTemp(p.Folder, "server-*.log")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	s := &Server{command: p.command(context.Background(), append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...), logPath: log.Name()}
	s.command.Stderr = log
	output, err := s.command.StdoutPipe()
	if err == nil {
		err = s.command.Start()
	}
	if err != nil {
		return nil, err
	}
	for lines := bufio.NewScanner(output); lines.Scan(); s.Banner += lines.Text() + "\n" {
		if url, ready := strings.CutPrefix(lines.Text(), readyLine); ready {
			s.URL = url
			return s, nil
		}
	}
	return nil, errors.Join(s.command.Wait(), fmt.Errorf("the server ended before it was ready:\n%s", s.Log()))
}

// PID is the server's process id.
func (s *Server) PID() int { return s.command.Process.Pid }

// Log returns all that the server has logged.
func (s *Server) Log() string {
	log, _ := os.ReadFile(s.logPath) // A log that cannot be read has nothing to show.
	return string(log)
}

// Stop asks the server to finish its work, and waits. It does nothing to one that has ended.
func (s *Server) Stop() error {
	if s.command.ProcessState != nil {
		return nil
	}
	if err := errors.Join(s.command.Process.Signal(syscall.SIGTERM), s.command.Wait()); err != nil {
		log := s.Log()
		return fmt.Errorf("stop the server: %w\n%s", err, log[max(0, len(log)-4000):])
	}
	return nil
}

// Kill ends the server as kill -9 does.
func (s *Server) Kill() {
	_, _ = s.command.Process.Kill(), s.command.Wait() // Wait only reports the signal.
}
