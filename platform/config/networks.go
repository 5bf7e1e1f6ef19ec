package config

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/spf13/pflag"
)

// networks is a repeatable flag of comma-separated CIDR ranges or single addresses.
type networks struct{ list *[]netip.Prefix }

// Networks returns a flag that collects CIDR ranges and single addresses into list.
func Networks(list *[]netip.Prefix) pflag.Value { return networks{list} }

func (n networks) Type() string { return "CIDR" }

func (n networks) String() string {
	texts := make([]string, len(*n.list))
	for i, network := range *n.list {
		texts[i] = network.String()
	}
	return strings.Join(texts, ",")
}

func (n networks) Set(texts string) error {
	for _, text := range strings.FieldsFunc(texts, func(r rune) bool { return r == ',' || r == ' ' }) {
		network, err := netip.ParsePrefix(text)
		if address, addressErr := netip.ParseAddr(text); addressErr == nil {
			network, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return fmt.Errorf("%q is not an address or a network such as 192.0.2.0/24", text)
		}
		*n.list = append(*n.list, network.Masked())
	}
	return nil
}
