package parts

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"epic/internal/analysis/sweep"
)

// store writes a part that holds one value.
func store(ctx context.Context, f Folder, part int, value float64) error {
	f, err := f.Claim()
	if err != nil {
		return err
	}
	return f.Write(ctx, part, func(_ context.Context, c sweep.Consumer) error {
		return c.Take(&sweep.Block{Width: 1, Values: []float64{value}})
	})
}

func TestSweepsThatStartTogetherKeepTheirOwnParts(t *testing.T) {
	const sweeps, count = 4, 3
	path := t.TempDir()
	folder := func(i int) Folder { return Folder{Path: path, Count: count, Identity: strconv.Itoa(i)} }
	var tasks sync.WaitGroup
	for i := range sweeps {
		for _, part := range folder(i).All() {
			tasks.Go(func() {
				if err := store(t.Context(), folder(i), part, float64(10*i+part)); err != nil {
					t.Error(err)
				}
			})
		}
	}
	tasks.Wait()
	for i := range sweeps {
		var got []float64
		err := folder(i).Locate().Join(t.Context(), sweep.Consumer{Take: func(b *sweep.Block) error {
			got = append(got, b.Values[0]-float64(10*i))
			return nil
		}})
		if err != nil || !slices.Equal(got, []float64{1, 2, 3}) {
			t.Errorf("sweep %d: got %v, %v", i, got, err)
		}
	}
}

func TestADamagedPartIsMissingAndCanBeDiscarded(t *testing.T) {
	f := Folder{Path: t.TempDir(), Count: 3}
	if err := errors.Join(store(t.Context(), f, 1, 0), os.WriteFile(f.File(2), []byte("cut"), 0o666)); err != nil {
		t.Fatal(err)
	}
	missing, err := f.Missing(t.Context(), f.All())
	if err != nil || !slices.Equal(missing, []int{2, 3}) {
		t.Fatalf("got %v, %v", missing, err)
	}
	f.Inputs = []string{f.File(2)}
	if f.Discard(missing) == nil {
		t.Error("an input is discarded")
	}
	f.Inputs = nil
	if err := f.Discard(missing); err != nil || !slices.Equal(f.Absent(f.All()), missing) {
		t.Errorf("%v are absent, after %v", f.Absent(f.All()), err)
	}
}

// The clock of this test is simulated.
func TestAwaitOutlastsTheCacheOfNFS(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := Folder{Path: t.TempDir(), Count: 2}
		time.AfterFunc(time.Minute, func() {
			if err := store(t.Context(), f, 1, 0); err != nil {
				t.Error(err)
			}
		})
		if err := f.Await(t.Context(), f.All()); err != nil || !f.Has(1) {
			t.Errorf("the late part was not waited for: %v", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if err := f.Await(ctx, f.All()); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}
