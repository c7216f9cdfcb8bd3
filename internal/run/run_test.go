package run_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"epic/internal/dsl/source"
	"epic/internal/report/figure"
	"epic/internal/report/publish"
	"epic/internal/report/table"
	"epic/internal/run"
)

// In sis.epi, R0 is beta/gamma = 4 and the endemic state is I = 1 - gamma/beta. The data are 8*exp(-ln(2)*t).
var files = fstest.MapFS{
	"sis.epi":        {Data: []byte("I' = beta*I*(1 - I) - gamma*I\nbeta = 2; gamma = 1/2; I(0) = 0.01\n")},
	"decay.epi":      {Data: []byte("x' = -k*x\nk = 1; n = 3; x(0) = 8\n")},
	"pole.epi":       {Data: []byte("x' = k*x^2\nk = 1; x(0) = 1\n")},
	"unvalued.epi":   {Data: []byte("x' = -k*x\nx(0) = 1\n")},
	"flow.epi":       {Data: []byte("S -> I: S*I\nS(0) = 1\n")},
	"halving.csv":    {Data: []byte("t,x\n0,8\n1,4\n2,2\n3,1\n")},
	"class/good.epi": {Data: []byte("claim R0 = beta/gamma\n")},
	"class/slip.epi": {Data: []byte("claim R0 = gamma/beta\n")},
}

// onceFS lets each file be opened once, as a pipe does.
type onceFS struct{ opened sync.Map }

func (o *onceFS) Open(name string) (fs.File, error) {
	if _, isAgain := o.opened.LoadOrStore(name, true); isAgain {
		return nil, fmt.Errorf("%s is opened twice", name)
	}
	return files.Open(name)
}

func (*onceFS) Stat(name string) (fs.FileInfo, error) { return files.Stat(name) }
func (*onceFS) Glob(pattern string) ([]string, error) { return files.Glob(pattern) }

func input(paths ...string) run.Input { return run.Input{Paths: paths} }

// transcript is a listener that keeps the notes and warnings.
type transcript []string

func (t *transcript) Note(text string)          { *t = append(*t, text) }
func (t *transcript) Warn(w source.Diagnostics) { *t = append(*t, w.Error()) }
func (*transcript) Progress(string, int, int)   {}

// must fails the test that is running, by a panic, if there is an error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func written(write func(io.Writer) error) string {
	var text strings.Builder
	return must(&text, write(&text)).String()
}

func svg(d run.Drawing) string {
	return written(func(w io.Writer) error { return d.Write(w, figure.SVG) })
}

func expectText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from\n%.2000s", part, got)
		}
	}
}

// expectRows compares the numbers of a table in CSV, below its heading.
func expectRows(t *testing.T, csv string, want ...float64) {
	t.Helper()
	_, rows, _ := strings.Cut(csv, "\n")
	isClose := func(cell string, x float64) bool { return math.Abs(must(strconv.ParseFloat(cell, 64))-x) < 1e-6 }
	if !slices.EqualFunc(strings.Fields(strings.ReplaceAll(rows, ",", " ")), want, isClose) {
		t.Errorf("got\n%swant %v", csv, want)
	}
}

func TestAnalyzeAppliesTheSettings(t *testing.T) {
	request := run.AnalyzeRequest{Input: input("sis.epi"), Budget: "beta/2"}
	request.Input.Settings = []string{"beta=3"}
	analyzed := must(run.Analyze(t.Context(), &onceFS{}, request))
	expectText(t, written(analyzed.WriteText), "beta/gamma")
	var report struct{ R0 struct{ Value float64 } }
	if err := json.Unmarshal([]byte(written(analyzed.WriteJSON)), &report); err != nil || report.R0.Value != 6 {
		t.Errorf("R0 is %v, %v; want 6", report.R0.Value, err)
	}
}

func TestReportHoldsFiguresAndVerdicts(t *testing.T) {
	var heard transcript
	request := run.AnalyzeRequest{Input: run.Input{Paths: []string{"sis.epi", "class/slip.epi"}, Listener: &heard}}
	page := must(run.Report(t.Context(), &onceFS{}, request)).Files(publish.HTML, "sis.html")
	if len(page) != 1 || !slices.Equal(heard, transcript{"1 claim: 1 refuted"}) {
		t.Fatalf("got %d files, and heard %q", len(page), heard)
	}
	expectText(t, string(page[0].Data), "svg", "refuted")
}

func TestCheckGivesTheWorstOutcome(t *testing.T) {
	for claim, want := range map[string]run.Outcome{
		"R0 > 0": run.AllHold,
		"R0 < 0": run.SomeRefuted,
		"R0 = ":  run.SomeMalformed,
	} {
		request := run.CheckRequest{Input: input("sis.epi", "class/good.epi"), Claims: []string{claim}, Budget: "beta"}
		checked := must(run.Check(t.Context(), &onceFS{}, request))
		if got := checked.Outcome(); got != want {
			t.Errorf("%s: got outcome %d, want %d", claim, got, want)
		}
		expectText(t, written(checked.WriteText), "proved")
	}
}

func TestEachPaperIsJudgedOnce(t *testing.T) {
	request := run.EachRequest{
		Shared: run.CheckRequest{Input: input("sis.epi")},
		Papers: []string{"class/slip.epi", "class/*.epi", "sis.epi", "absent.epi"},
	}
	marked := must(run.CheckEach(t.Context(), &onceFS{}, request))
	if len(marked.Class) != 3 || marked.Outcome() != run.SomeMalformed {
		t.Fatalf("got\n%s", written(marked.WriteText))
	}
	slip, good, absent := marked.Class[0], marked.Class[1], marked.Class[2]
	expectText(t, slip.File+" "+slip.Summary(), "class/slip.epi 1 claim: 1 refuted")
	expectText(t, good.File+" "+good.Summary(), "class/good.epi 1 claim: 1 proved")
	if !errors.Is(absent.Problem, fs.ErrNotExist) {
		t.Errorf("the absent paper has the problem %v", absent.Problem)
	}
}

func TestTemplateNamesTheCompartments(t *testing.T) {
	expectText(t, string(must(run.Template(t.Context(), &onceFS{}, input("sis.epi")))), "point P1: I = ?")
}

func simulate(t *testing.T, request run.SimulateRequest) (string, run.Simulated, error) {
	t.Helper()
	var rows strings.Builder
	result, err := must(run.Simulate(t.Context(), &onceFS{}, request)).Stream(t.Context(), &rows, table.CSV)
	return rows.String(), result, err
}

func TestSimulateReadsTimesAsExpressions(t *testing.T) {
	rows, _, err := simulate(t, run.SimulateRequest{
		Input: input("decay.epi"), Until: "n - 1", Every: "1/k", Show: []string{"ln(x/8)"},
	})
	expectRows(t, must(rows, err), 0, 0, 1, -1, 2, -2)
}

func TestSimulateSaysWhatItChose(t *testing.T) {
	var heard transcript
	request := run.SimulateRequest{Input: run.Input{Paths: []string{"flow.epi"}, Listener: &heard}}
	must(run.Simulate(t.Context(), files, request))
	want := transcript{"running to t = 100; --until sets another end", "I has no initial value, so it starts at 0"}
	if !slices.Equal(heard, want) {
		t.Errorf("heard %q, want %q", heard, want)
	}
}

// The solution is 1/(1 - t).
func TestAFailedRunKeepsItsRows(t *testing.T) {
	rows, result, err := simulate(t, run.SimulateRequest{Input: input("pole.epi"), Until: "2", Every: "3/4"})
	expectRows(t, must(rows, err), 0, 1, 0.75, 4)
	if !run.IsUnfinished(result.Failure) {
		t.Fatalf("the failure is %v", result.Failure)
	}
	expectText(t, result.Failure.Error(), "pole.epi:1:", "x' = k*x^2")
}

func TestAMissingValueShowsItsLine(t *testing.T) {
	rows, _, err := simulate(t, run.SimulateRequest{Input: input("unvalued.epi"), Until: "1"})
	if rows != "" || err == nil || run.IsUnfinished(err) {
		t.Fatalf("got %q, %v", rows, err)
	}
	expectText(t, err.Error(), "x' = -k*x", "--set 'k=VALUE'")
}

func TestPlotsReadTheModelOnce(t *testing.T) {
	course := run.TimePlotRequest{Input: input("sis.epi"), Title: "Twice", From: []string{"I=0.1", "I=0.2,beta=1"}}
	expectText(t, svg(must(run.PlotTime(t.Context(), &onceFS{}, course))), "Twice")

	phase := run.PhasePlotRequest{Input: input("sis.epi"), Title: "Slopes", From: []string{"I=0.5"}, Y: "I=0:beta/2"}
	expectText(t, svg(must(run.PlotPhase(t.Context(), &onceFS{}, phase))), "Slopes")

	flow := must(run.PlotFlow(t.Context(), &onceFS{}, run.FlowPlotRequest{Input: input("flow.epi"), Title: "Flows"}))
	expectText(t, svg(must(flow.Drawing())), "Flows")
	expectText(t, written(flow.WriteDOT), "digraph", "->")
}

func TestAPortraitKeepsItsParameters(t *testing.T) {
	_, err := run.PlotPhase(t.Context(), files, run.PhasePlotRequest{Input: input("sis.epi"), From: []string{"beta=1"}})
	expectText(t, fmt.Sprint(err), "--from beta=1: all trajectories of a portrait share their parameters")
}

func TestBifurcateFindsTheThreshold(t *testing.T) {
	request := run.BifurcateRequest{Input: input("sis.epi"), Vary: []string{"beta=gamma/2:4*gamma"}}
	result := must(run.Bifurcate(t.Context(), &onceFS{}, request))
	var report struct{ Points []struct{ Value float64 } }
	err := json.Unmarshal([]byte(written(result.WriteJSON)), &report)
	if err != nil || len(report.Points) != 1 || math.Abs(report.Points[0].Value-0.5) > 1e-9 {
		t.Errorf("got %+v, %v; want one point at beta = gamma", report, err)
	}
}

func sweep(t *testing.T, request run.SweepRequest) (string, *run.Swept) {
	t.Helper()
	plan := must(run.Sweep(t.Context(), &onceFS{}, request))
	var rows strings.Builder
	swept := must(plan.Stream(t.Context(), plan.Compute, &rows, table.CSV))
	return rows.String(), swept
}

func TestSweepSettlesEachRow(t *testing.T) {
	request := run.SweepRequest{
		Input: input("sis.epi"), Vary: []string{"beta=1:2:2*1"}, Show: []string{"R0, floor(100*I + 0.5)"}, Figure: true,
	}
	rows, swept := sweep(t, request)
	expectRows(t, rows, 1, 2, 50, 2, 4, 75)
	expectText(t, svg(swept.Drawing()), "<svg")
}

func TestAShardHasItsShareOfTheRows(t *testing.T) {
	request := run.SweepRequest{Input: input("decay.epi"), Vary: []string{"k=1:6:2*n"}, Show: []string{"k^2"}}
	request.Shard = "(4/2)/n"
	rows, _ := sweep(t, request)
	expectRows(t, rows, 3, 9, 4, 16)
}

func TestASweepWithoutResultsIsUnfinished(t *testing.T) {
	_, swept := sweep(t, run.SweepRequest{Input: input("pole.epi"), Vary: []string{"k=1,2"}, Until: "2"})
	if !run.IsUnfinished(swept.Failure) {
		t.Errorf("the failure is %v", swept.Failure)
	}
	expectText(t, swept.Warnings.Error(), "with k = 2:", "2 of 2 rows failed")
}

func TestFitRecoversAHalfLife(t *testing.T) {
	request := run.FitRequest{
		Input: input("decay.epi"), Data: run.DataFile{Path: "halving.csv"}, Estimate: []string{"k"}, Starts: "n - 1",
	}
	fitted := must(run.Fit(t.Context(), &onceFS{}, request))
	expectText(t, written(fitted.WriteModel), "x' = -k*x\nk = 0.693147")
}

func TestConvertGoesThereAndBack(t *testing.T) {
	there := must(run.Convert(t.Context(), &onceFS{}, run.ConvertRequest{Input: input("decay.epi")}))
	expectText(t, string(there), "<sbml")
	converted := fstest.MapFS{"decay.xml": {Data: []byte(there)}}
	back := must(run.Convert(t.Context(), converted, run.ConvertRequest{Input: input("decay.xml")}))
	expectText(t, written(back.WriteText), "dx/dt = -k*x")
}

func TestWholeNumbersAreWholeAndInRange(t *testing.T) {
	for _, text := range []string{"n/2", "0", "-n", "4097", "2^64 + 1", "1e300"} {
		request := run.SweepRequest{Input: input("decay.epi"), Vary: []string{"k=1,2"}, Jobs: text}
		_, err := run.Sweep(t.Context(), files, request)
		if want := "--jobs must be a whole number from 1 to 4096, not " + text; fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
