package sweep

// This file shares the rows among goroutines, here called jobs as on the command line. The rows are cut into
// blocks, which pass through a ring of reused slots: a dispatcher hands a slot to whichever job is free, and
// takes the slots back in the order of their rows. So the output is in order, and memory is that of the ring.

import (
	"context"
	"fmt"
	"runtime/debug"

	"golang.org/x/sync/errgroup"

	"epic/internal/numeric/vector"
)

const (
	// A block has up to this many rows and values, unless one row has more. That makes the cost of handing it
	// on small, and keeps it within half a megabyte.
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

// A slot is a place in the ring.
type slot struct {
	block Block
	done  chan struct{} // closed once a job has filled the block
}

// Run computes a span of rows on that many goroutines. Its memory does not grow with the span.
func (s *Sweep) Run(ctx context.Context, span Span, jobs int, consumer Consumer) error {
	jobs = int(max(1, min(int64(jobs), span.Len())))
	group, ctx := errgroup.WithContext(ctx)
	todo := make(chan *slot, blocksAhead*jobs)
	for range jobs {
		group.Go(func() error { return s.work(ctx, todo, consumer.Prepare) })
	}
	group.Go(func() error {
		defer close(todo)
		return dispatch(ctx, span, s.blockSize(span.Len(), jobs), todo, consumer.Take)
	})
	return group.Wait()
}

// blockSize returns the number of rows in a block.
func (s *Sweep) blockSize(rows int64, jobs int) int64 {
	size := min(rows/int64(jobs*blocksEach), blockRows, int64(blockValues/s.Width()))
	if s.inLanes {
		// A full set of lanes takes no longer than one, so fill them, unless that leaves a job idle.
		rowsPerJob := (rows + int64(jobs) - 1) / int64(jobs)
		size = max(size-size%vector.Width, min(vector.Width, rowsPerJob))
	}
	return max(size, 1)
}

// dispatch sends the blocks of a span to the jobs, and hands each to take when its turn has come. The ring
// has as many slots as todo has room, so sending never waits.
func dispatch(ctx context.Context, span Span, size int64, todo chan<- *slot, take func(*Block) error) error {
	ring := make([]slot, cap(todo))
	slots := int64(len(ring))
	blocks := (span.Len() + size - 1) / size
	sent := int64(0)
	for taken := range blocks {
		for ; sent < min(blocks, taken+slots); sent++ {
			from := span.From + sent*size
			free := &ring[sent%slots]
			free.block.Span = Span{From: from, To: min(from+size, span.To)}
			free.done = make(chan struct{})
			todo <- free
		}
		next := &ring[taken%slots]
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-next.done:
		}
		if err := take(&next.block); err != nil {
			return err
		}
	}
	return nil
}

// A Crash is a panic in one of the jobs, which would otherwise end the process.
type Crash struct{ report string }

func (c *Crash) Error() string { return c.report }

// work is one job. It fills blocks until there are no more.
func (s *Sweep) work(ctx context.Context, todo <-chan *slot, prepare func(*Block)) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = &Crash{fmt.Sprintf("internal error: %v\n%s", fault, debug.Stack())}
		}
	}()
	w, err := s.newWorker(ctx)
	if err != nil {
		return err
	}
	for slot := range todo {
		slot.block.reset(s.Width())
		if err := w.fill(ctx, &slot.block); err != nil {
			return err
		}
		if prepare != nil {
			prepare(&slot.block)
		}
		close(slot.done)
	}
	return nil
}
