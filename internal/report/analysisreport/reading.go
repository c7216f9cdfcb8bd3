package analysisreport

import (
	"math"
	"strings"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/structure"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// readingNotes says each choice behind R0 that a reader could not take for granted.
func (r reporter) readingNotes() (notes []document.Block) {
	for _, note := range []func() document.Line{
		r.invaderNote, r.familyNote, r.basisNote, r.unstartedNote, r.stateNote, r.implicitNote, r.restatedNote, r.splitNote, r.doubtNote,
	} {
		if line := note(); line != nil {
			notes = append(notes, document.Paragraph(line))
		}
	}
	return notes
}

func (r reporter) invaderNote() document.Line {
	if !r.R0.Invader {
		return nil
	}
	return document.Text("This is no disease. R0 counts the offspring of one invader while they are few: they spread if R0 > 1.")
}

// familyNote says which of a family of disease-free states the numbers belong to.
func (r reporter) familyNote() document.Line {
	n := r.R0
	if len(n.Free) == 0 {
		return nil
	}
	var line document.Line
	if whole := n.Susceptible; whole != nil {
		basic := "R0"
		if len(whole.Strains) == 1 {
			basic = whole.Strains[0].Name
		}
		line = document.Text("%s is for a wholly susceptible population", basic)
		for _, size := range whole.Sizes[:min(len(whole.Sizes), maxStrains)] {
			line = line.Text(", ").Then(definition(size))
		}
		if len(whole.Sizes) > maxStrains {
			line = line.Text(" and so on")
		}
		line = line.Text(". ")
	}
	name, free := r.shownName("R0"), pick(r.names, n.Free)
	if n.AtStart == nil && n.Susceptible != nil {
		return line.Text("%s is the effective number, for any %s.", name, series(free))
	}
	if n.Basis == reproduction.AtStart {
		return line.Text("%s %s.", series(free), phrase.Agree(len(free), "stands for its initial value", "stand for their initial values"))
	}
	line = line.Text("The disease-free states form a family. %s is taken at the one that the start reaches without the infection, and %s %s.",
		name, series(free), phrase.Agree(len(free), "stands for its initial value", "stand for their initial values"))
	if n.AtStart != nil {
		line = line.Text(" At the start itself the number is %s.", rounded(n.AtStart.Float))
	}
	return line
}

func (r reporter) basisNote() document.Line {
	switch n := r.R0; n.Basis {
	case reproduction.AtStart:
		return document.Text("This is the number at the start. Without the infection nobody is left to infect in the end, and the number falls to 0.")
	case reproduction.InProportions:
		line := document.Text("Without the infection the population never comes to rest")
		if n.Dilution != nil {
			line = line.Text(": it %s at the rate %s", map[bool]string{true: "grows", false: "shrinks"}[n.Dilution.Float > 0], rounded(math.Abs(n.Dilution.Float)))
		}
		return line.Text(". R0 is that of the proportions, and says whether the infected share grows. V holds the population's rate of growth.")
	default:
		return nil
	}
}

func (r reporter) unstartedNote() document.Line {
	names := pick(r.names, r.R0.Unstarted)
	if len(names) == 0 {
		return nil
	}
	for k := range names {
		names[k] += "(0)"
	}
	return document.Text("%s %s missing and taken to be 0, so nobody there can be infected at the start.", series(names), phrase.Agree(len(names), "is", "are"))
}

func (r reporter) stateNote() document.Line {
	switch n := r.R0; {
	case n.Extinct:
		return document.Text("At these values hosts die out even without the infection, and R0 is taken where they are gone.")
	case n.Unstable:
		return document.Text("The state at which R0 is taken does not attract even without the infection, so R0 need not tell whether the infection spreads.")
	}
	return nil
}

func (r reporter) implicitNote() document.Line {
	var names []document.Line
	for _, value := range r.R0.Implicit {
		names = append(names, document.Math(ast.Name(value.Name)).Text(" for %s", r.names[value.Compartment]))
	}
	if names == nil {
		return nil
	}
	return document.Text("The disease-free state has no formula, so names stand for its values: ").Then(document.Join(abridged(names), ", ")).Text(". They depend on the parameters too.")
}

func (r reporter) restatedNote() document.Line {
	switch n := r.R0; {
	case !n.Restated:
		return nil
	case len(n.Zeros) > 0:
		return document.Text("These formulas hold only while %s %s 0.", series(n.Zeros), phrase.Agree(len(n.Zeros), "is", "are"))
	}
	return document.Text("These formulas take each min, max, abs and if as it is at the given values.")
}

// splitNote says where F could have been chosen otherwise. Any choice gives the same threshold.
func (r reporter) splitNote() document.Line {
	switch n := r.R0; {
	case n.Counted >= structure.Growth:
		return document.Text("The infected compartments multiply even without new infections, so F holds that growth too.")
	case n.BirthsInV != nil:
		return document.Text("Infected births count as new infections. Otherwise R0 would be %s, on the same side of 1.", rounded(n.BirthsInV.Float))
	case n.GrowthInV:
		return document.Text("Growth outside the hosts is part of V, and is no new infection.")
	}
	return nil
}

func (r reporter) doubtNote() document.Line {
	names := pick(r.names, r.R0.Doubtful)
	if len(names) == 0 {
		return nil
	}
	return document.Text("%s could be read as infected too. To choose, write a line such as ", series(names)).
		Then(document.Typed("infected " + strings.Join(pick(r.names, r.R0.Infected), ", "))).Text(".")
}
