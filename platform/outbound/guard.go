package outbound

import (
	"net/netip"
	"slices"
	"syscall"
)

var (
	nat64         = netip.MustParsePrefix("64:ff9b::/96")
	sixToFour     = netip.MustParsePrefix("2002::/16")
	globalUnicast = netip.MustParsePrefix("2000::/3")

	// IPv6 loopback, private, link-local and multicast addresses need no entry: all lie outside globalUnicast.
	notPublic = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"),        // unspecified
		netip.MustParsePrefix("10.0.0.0/8"),       // private
		netip.MustParsePrefix("100.64.0.0/10"),    // carrier-grade NAT
		netip.MustParsePrefix("127.0.0.0/8"),      // loopback
		netip.MustParsePrefix("168.63.129.16/32"), // Azure's services for its own machines
		netip.MustParsePrefix("169.254.0.0/16"),   // link-local
		netip.MustParsePrefix("172.16.0.0/12"),    // private
		netip.MustParsePrefix("192.0.0.0/24"),     // protocol assignments
		netip.MustParsePrefix("192.0.2.0/24"),     // documentation
		netip.MustParsePrefix("192.88.99.0/24"),   // 6to4 relays
		netip.MustParsePrefix("192.168.0.0/16"),   // private
		netip.MustParsePrefix("198.18.0.0/15"),    // benchmarking
		netip.MustParsePrefix("198.51.100.0/24"),  // documentation
		netip.MustParsePrefix("203.0.113.0/24"),   // documentation
		netip.MustParsePrefix("224.0.0.0/4"),      // multicast
		netip.MustParsePrefix("240.0.0.0/4"),      // reserved, and broadcast
		netip.MustParsePrefix("2001::/23"),        // protocol assignments, Teredo among them
		netip.MustParsePrefix("2001:db8::/32"),    // documentation
		netip.MustParsePrefix("3fff::/20"),        // documentation
	}
)

type guard struct {
	allowed []netip.Prefix
}

// control runs between the name lookup and each connection, so a name cannot change its address after the check.
func (g guard) control(_, address string, _ syscall.RawConn) error {
	if dialed, err := netip.ParseAddrPort(address); err != nil || !g.permits(dialed.Addr()) {
		return ErrForbiddenAddress
	}
	return nil
}

func (g guard) permits(address netip.Addr) bool {
	address = address.WithZone("") // No prefix contains an address that has a zone.
	reached := destination(address)
	if within(g.allowed, address) || within(g.allowed, reached) {
		return true
	}
	return (reached.Is4() || globalUnicast.Contains(reached)) && !within(notPublic, reached)
}

// destination returns the IPv4 address that an IPv6 address stands for, or else the address itself.
func destination(address netip.Addr) netip.Addr {
	octets := address.As16()
	switch {
	case nat64.Contains(address):
		return netip.AddrFrom4([4]byte(octets[12:]))
	case sixToFour.Contains(address):
		return netip.AddrFrom4([4]byte(octets[2:6]))
	}
	return address.Unmap()
}

func within(ranges []netip.Prefix, address netip.Addr) bool {
	return slices.ContainsFunc(ranges, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}
