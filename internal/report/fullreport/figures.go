package fullreport

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/report/document"
	"epic/internal/report/figure/plots"
)

// flowDiagram returns the figure of the flows, or nothing if there are none or too many to draw.
func (c Contents) flowDiagram() []document.Block {
	diagram, err := plots.Flow(c.Flows)
	if err != nil || len(diagram.Arrows) == 0 {
		return nil
	}
	caption := document.Text("The compartments and the flows between them.")
	return []document.Block{document.Figure{Name: "flow", Picture: diagram, Caption: caption}}
}

// dynamics returns the section with the time course and the phase portrait, as far as there are any.
func (c Contents) dynamics() document.Section {
	var figures []document.Block
	if c.Course != nil {
		picture := plots.Time(c.Course, false)
		figures = append(figures, document.Figure{Name: "time", Picture: picture, Caption: c.courseCaption()})
	}
	if c.Phase != nil {
		picture := plots.Phase(c.Phase)
		figures = append(figures, document.Figure{Name: "phase", Picture: picture, Caption: phaseCaption(c.Phase)})
	}
	return document.Section{Heading: document.Text("Figures"), Blocks: figures}
}

func (c Contents) courseCaption() document.Line {
	caption := document.Text("The solution from the initial values, computed numerically.")
	if slices.ContainsFunc(c.Analysis.Model.Compartments, func(x ast.Compartment) bool { return x.Initial == nil }) {
		caption = caption.Text(" Compartments without an initial value start at 0.")
	}
	for _, w := range c.Course.Warnings {
		caption = caption.Text(" Warning: ").Then(quoted(w.Message + "."))
	}
	return caption
}

func phaseCaption(p *portrait.Portrait) document.Line {
	x, y := ast.Name(p.X.Name), ast.Name(p.Y.Name)
	switch p.Kind {
	case portrait.Slopes:
		return document.Text("The slope field of ").Math(y).Text(", with solutions.")
	case portrait.Cobweb:
		return document.Text("The cobweb diagram of ").Math(x).Text(".")
	case portrait.Projection:
		return document.Text("The motion projected on the plane of ").Math(x).Text(" and ").Math(y).Text(".")
	}
	return document.Text("The phase portrait in the plane of ").Math(x).Text(" and ").Math(y).Text(".")
}
