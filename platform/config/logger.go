package config

import (
	"fmt"
	"io"
	"os"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

const logDelay = 100 * time.Millisecond

// Logger returns the configured log, which writes to out. Call its Sync before exiting.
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
	// A write for each request would cost more than encoding it. What goes wrong is written at once.
	// The file is hidden behind a plain writer, since syncing it would wait for the disk.
	buffer := &zapcore.BufferedWriteSyncer{WS: zapcore.AddSync(struct{ io.Writer }{out}), FlushInterval: logDelay}
	return zap.New(zapcore.NewCore(encoder, buffer, level), zap.Hooks(func(entry zapcore.Entry) error {
		if entry.Level > zap.InfoLevel {
			return buffer.Sync()
		}
		return nil
	})), nil
}

func isTerminal(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
