package sweep

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"golang.org/x/sync/errgroup"

	"epic/internal/numeric/vector"
)

const (
	// A block has up to this many rows and values, unless one row has more.
	blockRows, blockValues = 1024, 1 << 16
	// blocksAhead is how many blocks each job may finish while an earlier one is still at work.
	blocksAhead = 8
	// A sweep is cut into at least this many blocks for each job, so that the jobs end together.
	blocksEach = 128
)

// A Consumer takes the blocks of a sweep.
type Consumer struct {
	// Prepare, unless nil, sees each block as soon as it is done, on any goroutine.
	Prepare func(*Block)
	// Take gets the blocks in order. A block is valid only during the call.
	Take func(*Block) error
}

// A task is a block on its way through a job.
type task struct {
	Block
	done chan struct{}
}

// Run computes a span of rows on that many goroutines. Its memory does not grow with the span.
func (s *Sweep) Run(ctx context.Context, span Span, jobs int, consumer Consumer) error {
	rows := span.To - span.From
	jobs = int(max(1, min(int64(jobs), rows)))
	size := s.blockSize(rows, jobs)
	group, ctx := errgroup.WithContext(ctx)
	tasks := make([]task, blocksAhead*jobs)
	todo := make(chan *task, len(tasks))
	for range jobs {
		group.Go(func() error { return s.work(ctx, todo, consumer.Prepare) })
	}
	group.Go(func() error {
		defer close(todo)
		blocks, ring := (rows+size-1)/size, int64(len(tasks))
		for started, taken := int64(0), int64(0); taken < blocks; taken++ {
			for ; started < min(blocks, taken+ring); started++ {
				t, from := &tasks[started%ring], span.From+started*size
				t.Span, t.done = Span{from, min(from+size, span.To)}, make(chan struct{})
				todo <- t
			}
			t := &tasks[taken%ring]
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-t.done:
			}
			if err := consumer.Take(&t.Block); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

func (s *Sweep) blockSize(rows int64, jobs int) int64 {
	size := min(rows/int64(jobs*blocksEach), blockRows, int64(blockValues/s.Width()))
	if s.inLanes { // a full set of lanes takes no longer than one
		size = max(size-size%vector.Width, min(vector.Width, (rows+int64(jobs)-1)/int64(jobs)))
	}
	return max(size, 1)
}

// A Crash is a panic in one of the jobs, which would otherwise end the process.
type Crash struct{ report string }

func (c *Crash) Error() string { return c.report }

func (s *Sweep) work(ctx context.Context, todo <-chan *task, prepare func(*Block)) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = &Crash{fmt.Sprintf("internal error: %v\n%s", fault, debug.Stack())}
		}
	}()
	w, err := s.newWorker(ctx)
	if err != nil {
		return err
	}
	for t := range todo {
		count := int(t.To-t.From) * s.Width()
		t.Width, t.Values, t.Notes = s.Width(), slices.Grow(t.Values[:0], count)[:count], t.Notes[:0]
		if err := w.fill(ctx, &t.Block); err != nil {
			return err
		}
		if prepare != nil {
			prepare(&t.Block)
		}
		close(t.done)
	}
	return nil
}
