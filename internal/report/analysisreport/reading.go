package analysisreport

// This file words the notes under R0. A model does not say which of its compartments are infected, which gains are new
// infections, or at which state to linearise. Wherever the analysis made a choice that a reader could not take for
// granted, one note says so. Each function here returns its note, or nil if that does not apply.

import (
	"math"
	"strings"

	"epic/internal/analysis/reproduction"
	"epic/internal/model/structure"
	"epic/internal/report/document"
	"epic/internal/report/findings"
)

func (r reporter) readingNotes() (notes []document.Block) {
	r0 := r.analysis.R0
	for _, line := range []document.Line{
		invaderNote(r0), r.familyNote(r0), basisNote(r0), r.unstartedNote(r0), stateNote(r0),
		r.implicitNote(r0), restatedNote(r0), splitNote(r0), r.doubtNote(r0),
	} {
		if line != nil {
			notes = append(notes, document.Paragraph(line))
		}
	}
	return notes
}

func invaderNote(r0 *findings.R0) document.Line {
	if !r0.Invader {
		return nil
	}
	return document.Text("This is no disease. " +
		"R0 counts the offspring of one invader while they are few: they spread if R0 > 1.")
}

// familyNote says which of a family of disease-free states the numbers belong to.
func (r reporter) familyNote(r0 *findings.R0) document.Line {
	if len(r0.Free) == 0 {
		return nil
	}
	line := susceptibleSentence(r0.Susceptible)
	name, free := r.effective.shown("R0"), pick(r.names, r0.Free)
	areInitial := subject(free, "stands for its initial value", "stand for their initial values")
	switch {
	case r0.AtStart == nil && r0.Susceptible != nil:
		return line.Text("%s is the effective number, for any %s.", name, series(free))
	case r0.Basis == reproduction.AtStart:
		return line.Text("%s.", areInitial)
	}
	line = line.Text("The disease-free states form a family. "+
		"%s is taken at the one that the start reaches without the infection, and %s.", name, areInitial)
	if r0.AtStart != nil {
		line = line.Text(" At the start itself the number is %s.", rounded(r0.AtStart.Float))
	}
	return line
}

// susceptibleSentence says what a wholly susceptible population is, if there is one.
func susceptibleSentence(whole *findings.Susceptible) document.Line {
	const maxSizes = 3
	if whole == nil {
		return nil
	}
	name := "R0"
	if len(whole.Strains) == 1 {
		name = whole.Strains[0].Name
	}
	line := document.Text("%s is for a wholly susceptible population", name)
	for _, size := range whole.Sizes[:min(len(whole.Sizes), maxSizes)] {
		line = line.Text(", ").Then(definition(size.Name, size.Expr))
	}
	if len(whole.Sizes) > maxSizes {
		line = line.Text(" and so on")
	}
	return line.Text(". ")
}

// basisNote says where R0 is taken, if that is no equilibrium.
func basisNote(r0 *findings.R0) document.Line {
	switch r0.Basis {
	case reproduction.AtStart:
		return document.Text("This is the number at the start. " +
			"Without the infection nobody is left to infect in the end, and the number falls to 0.")
	case reproduction.InProportions:
		line := document.Text("Without the infection the population never comes to rest")
		if r0.Dilution != nil {
			change := "shrinks"
			if r0.Dilution.Float > 0 {
				change = "grows"
			}
			line = line.Text(": it %s at the rate %s", change, rounded(math.Abs(r0.Dilution.Float)))
		}
		return line.Text(". R0 is that of the proportions, and says whether the infected share grows. " +
			"V holds the population's rate of growth.")
	default:
		return nil
	}
}

// unstartedNote names the susceptible compartments that are empty only for want of an initial value.
func (r reporter) unstartedNote(r0 *findings.R0) document.Line {
	var missing []string
	for _, i := range r0.Unstarted {
		missing = append(missing, r.names[i]+"(0)")
	}
	if missing == nil {
		return nil
	}
	return document.Text("%s missing and taken to be 0, so nobody there can be infected at the start.",
		subject(missing, "is", "are"))
}

// stateNote warns of a disease-free state that is not the usual one.
func stateNote(r0 *findings.R0) document.Line {
	switch {
	case r0.Extinct:
		return document.Text("At these values hosts die out even without the infection, " +
			"and R0 is taken where they are gone.")
	case r0.Unstable:
		return document.Text("The state at which R0 is taken does not attract even without the infection, " +
			"so R0 need not tell whether the infection spreads.")
	}
	return nil
}

// implicitNote explains names such as S0.
func (r reporter) implicitNote(r0 *findings.R0) document.Line {
	var names []document.Line
	for _, value := range r0.Implicit {
		names = append(names, symbol(value.Name).Text(" for %s", r.names[value.Compartment]))
	}
	if names == nil {
		return nil
	}
	line := document.Text("The disease-free state has no formula, so names stand for its values: ")
	return line.Then(commaList(names)).Text(". They depend on the parameters too.")
}

// restatedNote warns of formulas that hold only near the model's values.
func restatedNote(r0 *findings.R0) document.Line {
	switch {
	case !r0.Restated:
		return nil
	case len(r0.Zeros) > 0:
		return document.Text("These formulas hold only while %s 0.", subject(r0.Zeros, "is", "are"))
	}
	return document.Text("These formulas take each min, max, abs and if as it is at the given values.")
}

// splitNote says where F could have been chosen otherwise. Any choice gives the same threshold.
func splitNote(r0 *findings.R0) document.Line {
	switch {
	case r0.Counted >= structure.Growth:
		return document.Text("The infected compartments multiply even without new infections, " +
			"so F holds that growth too.")
	case r0.BirthsInV != nil:
		return document.Text("Infected births count as new infections. "+
			"Otherwise R0 would be %s, on the same side of 1.", rounded(r0.BirthsInV.Float))
	case r0.GrowthInV:
		return document.Text("Growth outside the hosts is part of V, and is no new infection.")
	}
	return nil
}

// doubtNote names the compartments that could be read as infected too.
func (r reporter) doubtNote(r0 *findings.R0) document.Line {
	if len(r0.Doubtful) == 0 {
		return nil
	}
	doubtful := series(pick(r.names, r0.Doubtful))
	statement := document.Typed("infected " + strings.Join(pick(r.names, r0.Infected), ", "))
	line := document.Text("%s could be read as infected too. To choose, write a line such as ", doubtful)
	return line.Then(statement).Text(".")
}
