package testdb

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const endingVariable = "POTLUCK_TEST_ENDING"

// The test runs itself in a second process, where it takes a database and then ends as it is told.
func TestNothingIsLeftHoweverTheTestsEnd(t *testing.T) {
	if ending := os.Getenv(endingVariable); ending != "" {
		endWith(t, ending)
		return
	}
	for _, ending := range []string{"pass", "panic", "kill"} {
		t.Run(ending, func(t *testing.T) {
			t.Parallel()
			folder, postmaster := runToEnd(t, ending)
			for deadline := time.Now().Add(2 * time.Minute); exists(folder) || syscall.Kill(postmaster, 0) == nil; {
				// A run that ends well leaves nothing by the time it returns.
				if ending == "pass" || time.Now().After(deadline) {
					t.Fatalf("%s or process %d is still there", folder, postmaster)
				}
				time.Sleep(20 * time.Millisecond)
			}
		})
	}
}

func endWith(t *testing.T, ending string) {
	address, err := url.Parse(EmptyURL(t))
	if err != nil {
		t.Fatal(err)
	}
	cluster := address.Query().Get("host")
	pidFile, err := os.ReadFile(filepath.Join(cluster, "postmaster.pid"))
	if err != nil {
		t.Fatal(err)
	}
	fmt.Printf("%q %s\n", filepath.Dir(cluster), strings.Fields(string(pidFile))[0])
	switch ending {
	case "panic":
		// From another goroutine, as a time-out does, so that no clean-up runs.
		go panic("the tests broke")
		select {}
	case "kill":
		_ = syscall.Kill(0, syscall.SIGKILL)
	}
}

func runToEnd(t *testing.T, ending string) (folder string, postmaster int) {
	t.Helper()
	executable, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command(executable, "-test.run=^TestNothingIsLeftHoweverTheTestsEnd$")
	command.Env = append(os.Environ(), endingVariable+"="+ending, serverVariable+"=")
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	output, err := command.CombinedOutput()
	if passed := err == nil; passed != (ending == "pass") {
		t.Fatalf("the tests ended with %v: %s", err, output)
	}
	if _, err := fmt.Sscanf(string(output), "%q %d", &folder, &postmaster); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return folder, postmaster
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
