package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"potluck/platform/config"
)

func load(t *testing.T, file string, environment map[string]string, arguments ...string) (config.Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "potluck.toml")
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	settings := config.Default()
	shared, server := settings.SharedFlags(), settings.ServerFlags()
	if err := shared.Parse([]string{"--data", "here", "--config", path}); err != nil {
		t.Fatal(err)
	}
	if err := server.Parse(arguments); err != nil {
		t.Fatal(err)
	}
	if err := config.Load(func(name string) string { return environment[name] }, shared, server); err != nil {
		return settings, err
	}
	err := settings.Check()
	return settings, err
}

func TestFlagOutranksVariableOutranksFile(t *testing.T) {
	const file = "\uFEFFlisten = 'file:1'\r\nlog_level = 'debug'\nmax_nesting = 5\nallow_outbound = ['10.0.0.0/8', '192.0.2.7']\npublic_url = 'https://pay.example/'\n"
	got, err := load(t, file, map[string]string{"POTLUCK_LISTEN": "variable:1", "POTLUCK_LOG_LEVEL": "warn"}, "--listen", "flag:1")
	if err != nil || got.Listen != "flag:1" || got.LogLevel != "warn" || got.Limits.Nesting != 5 || got.PublicURL != "https://pay.example" ||
		config.Networks(&got.AllowOutbound).String() != "10.0.0.0/8,192.0.2.7/32" {
		t.Errorf("the settings are %+v: %v", got, err)
	}
}

func TestBadSettingsNameTheirCause(t *testing.T) {
	for file, cause := range map[string]string{
		"lisen = 'x'":                        "lisen: there is no such setting",
		"\n\nlisten = ":                      "line 3",
		"max_nesting = 'deep'":               "max_nesting",
		"max_nesting = 0":                    "at least 1",
		"trusted_proxy = 'nginx'":            "not an address",
		"tls_cert = 'a.pem'":                 "both or neither",
		"public_url = 'https://a.example/b'": "a scheme and a host",
	} {
		if _, err := load(t, file, nil); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gave %v", file, err)
		}
	}
}

func TestExampleFileNamesEverySetting(t *testing.T) {
	example, err := os.ReadFile("../../configs/potluck.toml")
	if err != nil {
		t.Fatal(err)
	}
	settings := config.Default()
	usages := settings.SharedFlags().FlagUsages() + settings.ServerFlags().FlagUsages()
	for line := range strings.Lines(usages) {
		name := strings.ReplaceAll(strings.TrimPrefix(strings.Fields(line)[0], "--"), "-", "_")
		if name != "config" && !strings.Contains(string(example), "\n#"+name+" = ") {
			t.Errorf("the example lacks %s", name)
		}
	}
	if _, err := load(t, strings.NewReplacer("\n# ", "\n# ", "\n#", "\n").Replace(string(example)), nil); err != nil {
		t.Errorf("with every line switched on, the example gives %v", err)
	}
}
