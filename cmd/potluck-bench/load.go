package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	connections = 64
	loadRounds  = 3
)

// traffic makes up the next request. One with a body is a POST.
type traffic func(random *rand.Rand) (path, body string)

// reading is what one round of load achieved. A baseline has only a rate.
type reading struct {
	perSecond   float64
	median, p99 time.Duration
}

type round func() (reading, error)

// load returns a round in which each connection sends its next request as soon as the last is answered.
func (c *caller) load(ctx context.Context, next traffic) round {
	return func() (reading, error) {
		var running sync.WaitGroup
		latencies, failures, started := make([][]time.Duration, connections), make([]error, connections), time.Now()
		for i := range connections {
			running.Go(func() { latencies[i], failures[i] = c.keepSending(ctx, next, started.Add(c.rig.round)) })
		}
		running.Wait()
		elapsed, all := time.Since(started), slices.Concat(latencies...)
		if err := cmp.Or(append(failures, ctx.Err())...); err != nil || len(all) == 0 {
			return reading{}, cmp.Or(err, errors.New("no request was answered"))
		}
		slices.Sort(all)
		return reading{float64(len(all)) / elapsed.Seconds(), all[len(all)/2], all[len(all)*99/100]}, nil
	}
}

// keepSending writes requests by hand, since the load shares its cores with the server and
// net/http's client would take a third of them.
func (c *caller) keepSending(ctx context.Context, next traffic, until time.Time) (latencies []time.Duration, err error) {
	address := strings.TrimPrefix(c.rig.server.URL, "http://")
	connection, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	defer connection.Close()
	headers := "HTTP/1.1\r\nHost: " + address + "\r\nOSDI-API-Token: " + c.Key + "\r\nCookie: " + c.cookie +
		"\r\nAuthorization: Basic " + base64.StdEncoding.EncodeToString([]byte(c.Name+":"+c.Key)) + "\r\n"
	random, answers := rand.New(rand.NewPCG(rand.Uint64(), 0)), bufio.NewReader(connection)
	for sent := time.Now(); sent.Before(until) && ctx.Err() == nil; sent = time.Now() {
		if path, body := next(random); body == "" {
			_, err = fmt.Fprintf(connection, "GET %s %s\r\n", path, headers)
		} else {
			_, err = fmt.Fprintf(connection, "POST %s %sIdempotency-Key: %x\r\nContent-Length: %d\r\n\r\n%s", path, headers, random.Uint64(), len(body), body)
		}
		if err == nil {
			err = readSuccess(answers)
		}
		if err != nil {
			return nil, err
		}
		latencies = append(latencies, time.Since(sent))
	}
	return latencies, nil
}

func readSuccess(answers *bufio.Reader) error {
	response, err := http.ReadResponse(answers, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	return copyAnswer(io.Discard, response)
}

// middleRounds plays the contenders in turn, after a round of each to warm up, and returns each
// one's round with the median rate.
func middleRounds(contenders ...round) ([]reading, error) {
	readings := make([][]reading, len(contenders))
	for range 1 + loadRounds {
		for i, play := range contenders {
			result, err := play()
			if err != nil {
				return nil, err
			}
			readings[i] = append(readings[i], result)
		}
	}
	middles := make([]reading, len(contenders))
	for i, all := range readings {
		slices.SortFunc(all[1:], func(a, b reading) int { return cmp.Compare(a.perSecond, b.perSecond) })
		middles[i] = all[1+loadRounds/2]
	}
	return middles, nil
}
