package cluster

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// account is the operating-system user that PostgreSQL runs as.
type account struct {
	user, group int
}

func isRoot() bool { return os.Geteuid() == 0 }

// chooseAccount is the current user, unless that is root, which PostgreSQL refuses. Root then acts for whoever owns
// the cluster or the data directory, and failing that borrows an unprivileged account.
func chooseAccount(l layout) (account, error) {
	if !isRoot() {
		return account{user: os.Geteuid(), group: os.Getegid()}, nil
	}
	if owner, err := ownerOf(l.cluster()); err == nil && owner.user != 0 {
		return owner, nil
	}
	if owner, err := ownerOf(l.root); err == nil && owner.user != 0 {
		// initdb refuses a user without a name, as the owner of a container's volume often is.
		if named, err := user.LookupId(strconv.Itoa(owner.user)); err == nil {
			return accountOf(named)
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		if named, err := user.Lookup(name); err == nil {
			return accountOf(named)
		}
	}
	return account{}, errors.New(`PostgreSQL cannot run as root, and there is no user "postgres" or "nobody": ` +
		"create one of them, or run Potluck as an ordinary user")
}

func accountOf(named *user.User) (account, error) {
	userID, userErr := strconv.Atoi(named.Uid)
	groupID, groupErr := strconv.Atoi(named.Gid)
	return account{user: userID, group: groupID}, errors.Join(userErr, groupErr)
}

func ownerOf(path string) (account, error) {
	info, err := os.Stat(path)
	if err != nil {
		return account{}, err
	}
	status := info.Sys().(*syscall.Stat_t)
	return account{user: int(status.Uid), group: int(status.Gid)}, nil
}

// attributes put a child in a session of its own, where Ctrl-C at the terminal does not reach it.
func (a account) attributes() *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setsid: true}
	if isRoot() {
		attributes.Credential = &syscall.Credential{Uid: uint32(a.user), Gid: uint32(a.group)}
	}
	return attributes
}

// claim makes a cluster's folder private to the account. That mode is all that keeps other users from the socket.
func (a account) claim(folder string) error {
	owner, err := ownerOf(folder)
	if err != nil {
		return err
	}
	if owner.user != a.user && !isRoot() {
		return fmt.Errorf("%s belongs to user %d: run Potluck as that user or as root", folder, owner.user)
	}
	if err := os.Chmod(folder, 0o700); err != nil || owner.user == a.user {
		return err
	}
	return a.takeOver(folder)
}

// takeOver changes the folder's own owner last, so that an interrupted attempt is made again.
func (a account) takeOver(folder string) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	err = fs.WalkDir(root.FS(), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == "." {
			return err
		}
		return root.Lchown(path, a.user, a.group)
	})
	if err != nil {
		return err
	}
	return root.Lchown(".", a.user, a.group)
}
