package server

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

const (
	streamPieceBytes = 32 << 10
	// An answer up to this size is sent only after its query has ended.
	shortAnswerBytes = 256 << 10
)

var errTooManyStreams = &fault.Error{
	Kind: fault.Unavailable, RetryAfter: 5 * time.Second,
	Message: "Too many long lists are being read at once. Try again shortly.",
}

// streams counts the long answers under way. Each holds a database connection for as long as its
// client takes to read, so together they get half of the pool, and one partner's get half of that.
type streams struct {
	most int

	mutex     sync.Mutex
	total     int
	byPartner map[string]int
}

func newStreams(connections int) *streams {
	return &streams{most: connections / 2, byPartner: map[string]int{}}
}

func (s *streams) admit(partner string) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.total == s.most || s.byPartner[partner] == s.most/2 {
		return false
	}
	s.total++
	s.byPartner[partner]++
	return true
}

func (s *streams) release(partner string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.total--
	s.byPartner[partner]--
}

// stream holds an answer back until it proves long.
type stream struct {
	*exchange
	client   gin.ResponseWriter
	held     []byte
	admitted bool
}

func (s *stream) Write(piece []byte) (int, error) {
	if !s.admitted && len(s.held)+len(piece) <= shortAnswerBytes {
		s.held = append(s.held, piece...)
		return len(piece), nil
	}
	if s.admitted = s.admitted || s.server.streams.admit(s.partner); !s.admitted {
		s.abandon() // Or the driver would read the rest of the list before it gave the connection back.
		return 0, errTooManyStreams
	}
	// Each piece gets its own time, so a list of any length reaches a client that keeps reading.
	// The only failure is a writer that has no deadlines.
	_ = http.NewResponseController(s.client).SetWriteDeadline(time.Now().Add(s.server.config.Limits.ClientTimeout))
	if err := s.sendHeld(); err != nil {
		return 0, err
	}
	return s.client.Write(piece)
}

func (s *stream) sendHeld() (err error) {
	if len(s.held) > 0 {
		_, err = s.client.Write(s.held)
		s.held = nil
	}
	return err
}

// Stream answers 200 with what write produces, in bounded memory. Nothing is sent until the answer
// proves long, so a failure at the start still gets a proper error.
func Stream(c *gin.Context, contentType string, write func(*bufio.Writer) error) error {
	c.Header("Content-Type", contentType)
	c.Status(http.StatusOK)
	s := &stream{exchange: exchangeOf(c), client: c.Writer}
	defer func() {
		if s.admitted {
			s.server.streams.release(s.partner)
		}
	}()
	out := bufio.NewWriterSize(s, streamPieceBytes)
	if err := write(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return s.sendHeld()
}

// StreamJSON answers with the array of what each emits: under key in an object, or bare if key is empty.
func StreamJSON[T any](c *gin.Context, key string, each func(emit func(T) error) error) error {
	opening, closing := "[", "]"
	if key != "" {
		opening, closing = fmt.Sprintf("{%q:[", key), "]}"
	}
	return Stream(c, "application/json; charset=utf-8", func(out *bufio.Writer) error {
		_, _ = out.WriteString(opening) // The writer keeps its first error for every later call.
		separator, encoder := "", json.NewEncoder(out)
		err := each(func(item T) error {
			_, _ = out.WriteString(separator)
			separator = ","
			return encoder.Encode(item)
		})
		_, _ = out.WriteString(closing)
		return err
	})
}
