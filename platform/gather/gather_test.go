package gather_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"potluck/platform/gather"
)

// The tests run on synctest's clock, which moves only when every goroutine is waiting.

func TestArrivalsDuringABatchShareTheNextOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var sizes []int
		queue := gather.New(func(_ context.Context, _ string, batch []int) {
			sizes = append(sizes, len(batch))
			time.Sleep(5 * time.Millisecond)
		})
		var callers sync.WaitGroup
		for i := range 30 {
			callers.Go(func() { _ = queue.Do(t.Context(), "lane", i, 10) })
			synctest.Wait()
		}
		callers.Wait()
		if !slices.Equal(sizes, []int{1, 26, 3}) {
			t.Errorf("the batches had %v items", sizes)
		}
	})
}

func TestCrowdGetsAWriterOfItsOwn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release, begun := make(chan struct{}), make(chan int, 10)
		defer close(release)
		queue := gather.New(func(_ context.Context, _ string, batch []int) {
			begun <- len(batch)
			<-release
		})
		for i := range 50 {
			go func() { _ = queue.Do(t.Context(), "lane", i, 1) }()
			synctest.Wait()
		}
		if len(begun) != 2 {
			t.Fatalf("%d batches are under way", len(begun))
		}
		if first, second := <-begun, <-begun; first != 1 || second != 32 {
			t.Errorf("the batches have %d and %d items", first, second)
		}
	})
}

func TestStuckBatchDelaysOthersOnlyBriefly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		queue := gather.New(func(_ context.Context, _ string, batch []string) {
			if batch[0] == "stuck" {
				<-release
			}
		})
		go func() { _ = queue.Do(t.Context(), "lane", "stuck", 1) }()
		synctest.Wait()
		started := time.Now()
		for range 3 {
			if err := queue.Do(t.Context(), "lane", "quick", 1); err != nil || time.Since(started) != 25*time.Millisecond {
				t.Errorf("a request took until %v: %v", time.Since(started), err)
			}
		}
	})
}

func TestFullQueueTurnsRequestsAway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release, outcomes := make(chan struct{}), make(chan error, 5000)
		queue := gather.New(func(context.Context, string, []int) { <-release })
		for i := range cap(outcomes) {
			go func() { outcomes <- queue.Do(t.Context(), "lane", i, 1) }()
		}
		synctest.Wait()
		turnedAway := len(outcomes)
		close(release)
		for i := range cap(outcomes) {
			if err := <-outcomes; errors.Is(err, gather.ErrOverloaded) != (i < turnedAway) {
				t.Fatalf("outcome %d is %v", i, err)
			}
		}
		if turnedAway == 0 {
			t.Error("nobody was turned away")
		}
	})
}

func TestPanicFailsOnlyItsBatch(t *testing.T) {
	queue := gather.New(func(_ context.Context, _ string, batch []int) { _ = 1 / batch[0] })
	if err := queue.Do(t.Context(), "lane", 0, 1); err == nil || !strings.Contains(err.Error(), "divide by zero") {
		t.Errorf("the panic gave %v", err)
	}
	if err := queue.Do(t.Context(), "lane", 1, 1); err != nil {
		t.Error(err)
	}
}
