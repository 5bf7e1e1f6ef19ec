// Package cluster runs the private PostgreSQL cluster that Potluck uses when it is given no database URL.
//
// Any number of processes share one cluster. They agree through three file locks in the data directory. The kernel
// releases a lock however its holder ends, so none of them can go stale the way a file of process ids does:
//
//   - gate is exclusive. It is held to join, leave, create, start or stop, so those never overlap.
//   - users is shared by every open Cluster. A leaver that can take it exclusively is the last, and stops PostgreSQL.
//   - alive is taken just before PostgreSQL starts and inherited by all its processes. It is free exactly when none
//     is left, whatever postmaster.pid says.
package cluster
