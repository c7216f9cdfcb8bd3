package budget

import (
	"context"
	"errors"
	"math"
	"testing"
)

func TestInnerTryLeavesTheRest(t *testing.T) {
	m := New(context.Background(), 100)
	err := m.Try(Unlimited, func() {
		if err := m.Try(30, func() { m.Spend(20); m.Spend(20) }); !errors.Is(err, ErrSpent) {
			t.Errorf("the inner limit gives %v", err)
		}
		m.Afford(80)
		if m.Used() != 20 || m.Left() != 80 {
			t.Errorf("used %d and left %d, want 20 and 80", m.Used(), m.Left())
		}
		m.Spend(81)
	})
	if !errors.Is(err, ErrSpent) {
		t.Errorf("the outer limit gives %v", err)
	}
}

func TestContextUnwindsToTheOutermostTry(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	m := New(ctx, Unlimited)
	err := m.Try(Unlimited, func() {
		_ = m.Try(Second, func() {
			m.Spend(1)
			cancel()
			m.Spend(Millisecond)
		})
		t.Error("the work went on")
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOtherPanicsPass(t *testing.T) {
	defer func() {
		if got := recover(); got != "fault" {
			t.Errorf("recovered %v", got)
		}
	}()
	_ = New(context.Background(), 1).Try(1, func() { panic("fault") })
}

func TestHugeEstimatesAreRefused(t *testing.T) {
	huge := Second.Times(math.MaxInt)
	for name, work := range map[string]func(*Meter){
		"steps":  func(m *Meter) { m.Spend(huge) },
		"sum":    func(m *Meter) { m.Spend(huge + huge + huge) },
		"gcd":    func(m *Meter) { m.Spend(GCD(math.MaxInt/2, math.MaxInt/2).Times(1 << 20)) },
		"memory": func(m *Meter) { m.Hold(1<<10, 1<<20) },
	} {
		m := New(context.Background(), Unlimited)
		if err := m.Try(Unlimited, func() { work(m) }); !errors.Is(err, ErrSpent) || m.Used() != 0 {
			t.Errorf("%s: %v after %d", name, err, m.Used())
		}
	}
}
