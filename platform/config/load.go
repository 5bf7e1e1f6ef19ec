package config

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"

	"potluck/platform/charset"
)

const fileFlag = "config"

// Load gives each flag that the command line left alone its value from the environment or, failing
// that, from the config file. The flag log-level is POTLUCK_LOG_LEVEL and the key log_level.
func Load(getenv func(string) string, sets ...*pflag.FlagSet) (err error) {
	flags := pflag.NewFlagSet("all", pflag.ContinueOnError)
	for _, set := range sets {
		flags.AddFlagSet(set)
	}
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "POTLUCK_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if text := getenv(variable); text != "" {
			err = errors.Join(err, fill(flag, variable, text))
		}
	})
	if path := flags.Lookup(fileFlag).Value.String(); err == nil && path != "" {
		if err := loadFile(flags, path); err != nil {
			return fmt.Errorf("config file %s: %w", path, err)
		}
	}
	return err
}

func loadFile(flags *pflag.FlagSet, path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return errors.Unwrap(err)
	}
	text, err := charset.Decode(content, "")
	if err != nil {
		return err
	}
	var settings map[string]any
	if err := toml.Unmarshal([]byte(text), &settings); err != nil {
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := syntax.Position()
			return fmt.Errorf("line %d: %w", line, err)
		}
		return err
	}
	for key, value := range settings {
		flag := flags.Lookup(strings.ReplaceAll(key, "_", "-"))
		if _, isTable := value.(map[string]any); isTable || flag == nil || flag.Name == fileFlag {
			return fmt.Errorf("%s: there is no such setting", key)
		}
		if err := fill(flag, key, flagText(value)); err != nil {
			return err
		}
	}
	return nil
}

func flagText(value any) string {
	items, isList := value.([]any)
	if !isList {
		return fmt.Sprint(value)
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprint(item)
	}
	return strings.Join(texts, ",")
}

func fill(flag *pflag.Flag, source, text string) error {
	if flag.Changed {
		return nil
	}
	flag.Changed = true
	if err := flag.Value.Set(strings.TrimSpace(text)); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	return nil
}
