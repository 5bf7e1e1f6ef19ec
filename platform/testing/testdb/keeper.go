package testdb

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"potluck/platform/cluster"
)

const keeperVariable = "POTLUCK_TEST_KEEPER"

// keeper is a second copy of the test binary that owns the throwaway cluster. It removes the cluster when its
// standard input closes, which the kernel sees to even if the tests panic, time out or are killed.
type keeper struct {
	command  *exec.Cmd
	lifeline io.Closer
	answers  *json.Decoder
}

// answer is what the keeper writes once the cluster is up, and again once it is gone.
type answer struct {
	URL, Failure string
}

// The copy turns off here, before a package's TestMain can repeat its own set-up.
func init() {
	if os.Getenv(keeperVariable) == "" {
		return
	}
	// Being notified keeps a write to a dead test process from ending the keeper before it has tidied up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	answers := json.NewEncoder(os.Stdout)
	var last answer
	if err := keep(answers); err != nil {
		last.Failure = err.Error()
	}
	_ = answers.Encode(last)
	os.Exit(0)
}

func keep(answers *json.Encoder) (err error) {
	ctx, dismiss := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM)
	defer dismiss()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		dismiss()
	}()
	folder, err := os.MkdirTemp("", "potluck-test-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	options := cluster.Options{DataDir: folder, Mirror: os.Getenv("POTLUCK_POSTGRES_MIRROR"), Throwaway: true}
	running, err := cluster.Open(ctx, options)
	if err != nil {
		return err
	}
	if answers.Encode(answer{URL: running.SuperuserURL()}) == nil {
		<-ctx.Done()
	}
	return running.Close()
}

func (k *keeper) start() (url string, err error) {
	executable, err := os.Executable()
	if err != nil {
		return "", err
	}
	command := exec.Command(executable)
	// The race detector would otherwise idle for a second on exit.
	command.Env = append(os.Environ(), keeperVariable+"=1", "GORACE=atexit_sleep_ms=0")
	// Ctrl-C and the signals of go test go to the tests' process group, which the keeper must outlive.
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	lifeline, inputErr := command.StdinPipe()
	output, outputErr := command.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return "", err
	}
	if err := command.Start(); err != nil {
		return "", err
	}
	answers := json.NewDecoder(output)
	if url, err = hear(answers); err != nil {
		return "", errors.Join(err, lifeline.Close(), command.Wait())
	}
	*k = keeper{command: command, lifeline: lifeline, answers: answers}
	return url, nil
}

func (k *keeper) dismiss() error {
	if k.command == nil {
		return nil
	}
	closeErr := k.lifeline.Close()
	_, err := hear(k.answers)
	return errors.Join(closeErr, err, k.command.Wait())
}

func hear(answers *json.Decoder) (url string, err error) {
	var heard answer
	if err := answers.Decode(&heard); err != nil {
		return "", fmt.Errorf("the keeper of the test cluster did not answer: %w", err)
	}
	if heard.Failure != "" {
		return "", errors.New(heard.Failure)
	}
	return heard.URL, nil
}
