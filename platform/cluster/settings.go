package cluster

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// tuning is written once, into the new cluster's postgresql.conf, where the operator may change it.
const tuning = `
# Private even when started by hand.
listen_addresses = ''
unix_socket_directories = '.'

# Potluck's defaults. Change them here or with ALTER SYSTEM.
max_connections = 100
shared_buffers = 256MB
work_mem = 8MB
min_wal_size = 128MB
max_wal_size = 2GB
checkpoint_timeout = 10min
random_page_cost = 1.1
jit = off			# compiling costs more than short queries take
log_checkpoints = off
log_error_verbosity = terse	# the detail of an error quotes row values, which may be secrets
`

// The settings below go on the command line, which no configuration file overrides.
var (
	// The socket's folder is relative to the cluster's, so the server never meets the limit on a socket's path.
	privateSettings = []string{
		"listen_addresses=", "port=" + port, "unix_socket_directories=.", "unix_socket_permissions=0700",
		"cluster_name=potluck",
	}
	durableSettings = []string{"fsync=on", "synchronous_commit=on", "full_page_writes=on"}
	// Parallel tests each bring a pool of their own.
	throwawaySettings = []string{
		"fsync=off", "synchronous_commit=off", "full_page_writes=off", "wal_level=minimal", "max_wal_senders=0",
		"shared_buffers=64MB", "min_wal_size=32MB", "max_wal_size=256MB", "max_connections=500",
	}
)

func serverArguments(throwaway bool) []string {
	durability := durableSettings
	if throwaway {
		durability = throwawaySettings
	}
	var arguments []string
	for _, setting := range slices.Concat(privateSettings, durability) {
		arguments = append(arguments, "-c", setting)
	}
	return arguments
}

// initdbArguments trust whoever reaches the socket: that user can read the files beside it anyway.
func initdbArguments(characterLocale string, throwaway bool) []string {
	arguments := []string{
		"--username=" + superuserRole, "--auth-local=trust", "--auth-host=reject", "--no-instructions",
		"--encoding=UTF8", "--locale=C", "--lc-ctype=" + characterLocale,
	}
	if throwaway {
		return append(arguments, "--no-sync")
	}
	return append(arguments, "--data-checksums")
}

func appendTuning(folder string) error {
	file, err := os.OpenFile(filepath.Join(folder, "postgresql.conf"), os.O_WRONLY|os.O_APPEND|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteString(tuning)
	return errors.Join(err, file.Sync(), file.Close())
}
