// Solvers times epic's integrators beside C and SciPy. Run it through bench/run.sh.
//
// Every time is the least of several rounds, in which epic and its peers take turns.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"epic/internal/dsl"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/vector"
)

const (
	until, step = 365, 0.05
	steps       = until / step
	rounds      = 5
	// runsEach is how often one run is repeated within a round, since it takes only microseconds.
	runsEach = 100
	// The same steps in C and in epic may end this far apart, relatively, by rounding alone.
	agreement = 1e-9
)

var (
	epic   = flag.String("epic", "./epic", "the program")
	cPeer  = flag.String("c", "./rk4", "peers/rk4.c, compiled")
	python = flag.String("python", "python3", "a Python with SciPy")
)

// A model is timed at its own values, and swept over its transmission rate.
type model struct {
	name, path, rate, show string
	rows                   int // of a sweep by RK4 that takes about a third of a second
}

// lacking is the GODEBUG that leaves each kernel as the best one.
var lacking = map[string]string{"avx2": "cpu.avx512f=off", "portable": "cpu.avx512f=off,cpu.avx2=off"}

func main() {
	log.SetFlags(0)
	flag.Parse()
	for _, m := range []model{
		{"mrsa", "examples/mrsa.epi", "beta_h", "H,C", 16384},
		{"eight", "bench/solvers/eight.epi", "beta", "I,D", 4096},
	} {
		w := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
		fmt.Fprintf(w, "\n%s\tepic\tpeer\tratio\n", m.path)
		m.compareRK4(w)
		m.compareAdaptive(w)
		m.compareCores(w)
		check(w.Flush())
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func (m model) compareRK4(w *tabwriter.Writer) {
	kernels := vector.Kernels()
	// The least nanoseconds so far: of a run in C, of one in epic, and of a row of a sweep with each kernel.
	c, single := math.Inf(1), math.Inf(1)
	sweeps := slices.Repeat([]float64{math.Inf(1)}, len(kernels))
	for range rounds {
		peer := numbers(*cPeer, m.name) // its nanoseconds, and then its final state
		spent, state := m.run(integrate.Options{Method: integrate.RK4, Step: step})
		if !slices.EqualFunc(state, peer[1:], func(a, b float64) bool { return math.Abs(a/b-1) < agreement }) {
			log.Fatalf("epic ends at %v, but C at %v", state, peer[1:])
		}
		c, single = min(c, peer[0]), min(single, spent)
		for i, kernel := range kernels {
			rows := m.rowsFor(kernel)
			cpu, _ := m.sweep(kernel.Name, rows, "--jobs=1", fmt.Sprint("--step=", step))
			sweeps[i] = min(sweeps[i], cpu/float64(rows))
		}
	}
	fmt.Fprintf(w, "one RK4 run, a step\t%.1f ns\tC %.1f ns\t%.2f times the time\n", single/steps, c/steps, single/c)
	for i, kernel := range kernels {
		fmt.Fprintf(w, "RK4 sweep, %s, a step\t%.2f ns\tC %.1f ns\t%.1f times as fast\n",
			kernel.Name, sweeps[i]/steps, c/steps, c/sweeps[i])
	}
}

// rowsFor gives the kernel without vector instructions fewer rows, so that it takes about as long.
func (m model) rowsFor(kernel vector.Kernel) int {
	if kernel.Name == "portable" {
		return m.rows / 16
	}
	return m.rows
}

func (m model) compareAdaptive(w *tabwriter.Writer) {
	single, state := m.run(integrate.Options{})
	args := []string{"bench/solvers/peers/lsoda.py", m.name}
	for _, x := range state {
		args = append(args, fmt.Sprint(x))
	}
	// The peer finds the tolerance at which it is as accurate as epic, and is timed at that.
	peer := numbers(*python, args...)
	ourError, peerTolerance, peerError, peerTimes := peer[0], peer[1], peer[2], peer[3:]
	for range rounds {
		spent, _ := m.run(integrate.Options{})
		single = min(single, spent)
	}
	fmt.Fprintf(w, "one adaptive run, error\t%.1e\tLSODA %.1e\tat rtol %.1e\n", ourError, peerError, peerTolerance)
	for i, way := range []string{"solve_ivp", "odeint"} {
		fmt.Fprintf(w, "one adaptive run\t%.1f µs\t%s %.0f µs\t%.0f times as fast\n",
			single/1e3, way, peerTimes[i]/1e3, peerTimes[i]/single)
	}
	for _, kernel := range vector.Kernels() {
		rows, least := 8*m.rowsFor(kernel), math.Inf(1)
		for range rounds {
			cpu, _ := m.sweep(kernel.Name, rows, "--jobs=1")
			least = min(least, cpu/float64(rows))
		}
		fmt.Fprintf(w, "adaptive sweep, %s, a row\t%.2f µs\tone run %.1f µs\t%.1f times as fast\n",
			kernel.Name, least/1e3, single/1e3, single/least)
	}
}

func (m model) compareCores(w *tabwriter.Writer) {
	for _, c := range []struct {
		method string
		rows   int
		flags  []string
	}{{"RK4", 4 * m.rows, []string{fmt.Sprint("--step=", step)}}, {"adaptive", 32 * m.rows, nil}} {
		least, busy := []float64{math.Inf(1), math.Inf(1)}, make([]float64, 2)
		for range rounds {
			for i := range least {
				cpu, wall := m.sweep("", c.rows, append(c.flags, fmt.Sprint("--jobs=", i+1))...)
				if wall < least[i] {
					least[i], busy[i] = wall, cpu/wall
				}
			}
		}
		// The cores that each run really had show whether the machine was idle.
		fmt.Fprintf(w, "%s sweep, two jobs\t%.2f s on %.2f cores\tone job %.2f s on %.2f\t%.2f times as fast\n",
			c.method, least[1]/1e9, busy[1], least[0]/1e9, busy[0], least[0]/least[1])
	}
}

// run returns the least nanoseconds of one run in this process, and its final state.
func (m model) run(options integrate.Options) (least float64, state []float64) {
	program, err := dsl.Load([]string{m.path})
	check(err)
	system, err := dynamics.Compile(program.Model, integrate.Spec{})
	check(err)
	runner, err := system.NewRunner(options)
	check(err)
	least = math.Inf(1)
	for range runsEach {
		start := time.Now()
		state, err = runner.Final(context.Background(), until)
		least = min(least, float64(time.Since(start)))
		check(err)
	}
	return least, state
}

// sweep returns the nanoseconds of a whole "epic sweep", whose table is written and thrown away.
func (m model) sweep(kernel string, rows int, flags ...string) (cpu, wall float64) {
	vary := fmt.Sprintf("--vary=%s=0.35:0.45:%d", m.rate, rows)
	args := []string{"sweep", m.path, vary, fmt.Sprint("--until=", until), "--show=" + m.show}
	cmd := exec.Command(*epic, append(args, flags...)...)
	cmd.Env = append(os.Environ(), "GODEBUG="+lacking[kernel])
	start := time.Now()
	check(cmd.Run())
	return float64(cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()), float64(time.Since(start))
}

// numbers runs a peer and reads what it prints.
func numbers(program string, args ...string) (values []float64) {
	cmd := exec.Command(program, args...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	check(err)
	for field := range strings.FieldsSeq(string(out)) {
		x, err := strconv.ParseFloat(field, 64)
		check(err)
		values = append(values, x)
	}
	return values
}
