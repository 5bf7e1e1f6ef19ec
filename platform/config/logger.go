package config

import (
	"fmt"
	"os"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// Logger returns the configured log, which writes to out.
func (c *Config) Logger(out *os.File) (*zap.Logger, error) {
	level, err := zapcore.ParseLevel(c.LogLevel)
	if err != nil {
		return nil, fmt.Errorf("log_level: %q is not one of debug, info, warn, error", c.LogLevel)
	}
	fields := zap.NewProductionEncoderConfig()
	fields.EncodeTime = zapcore.ISO8601TimeEncoder
	var encoder zapcore.Encoder
	switch {
	case c.LogFormat == "text", c.LogFormat == "auto" && isTerminal(out):
		fields.EncodeDuration = zapcore.StringDurationEncoder
		encoder = zapcore.NewConsoleEncoder(fields)
	case c.LogFormat == "json", c.LogFormat == "auto":
		encoder = zapcore.NewJSONEncoder(fields)
	default:
		return nil, fmt.Errorf("log_format: %q is not one of json, text, auto", c.LogFormat)
	}
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(out), level)), nil
}

func isTerminal(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
