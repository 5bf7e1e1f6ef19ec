package main

import (
	"strings"
	"testing"
	"time"
)

func TestMissedTargetIsPrintedAndFailsTheRun(t *testing.T) {
	var out strings.Builder
	s := scoreboard{out: &out}
	s.compareTimes("on the bound", 3*time.Second, time.Second, atMost(3))
	s.compareTimes("unbounded", time.Hour, time.Second, target{})
	if err := s.verdict(); err != nil || strings.Contains(out.String(), "MISSED") {
		t.Fatalf("%v\n%s", err, &out)
	}
	s.compareTimes("over", 3001*time.Millisecond, time.Second, atMost(3))
	if s.verdict() == nil || !strings.Contains(out.String(), "at most 3: MISSED") {
		t.Fatalf("the miss went unreported:\n%s", &out)
	}
}
