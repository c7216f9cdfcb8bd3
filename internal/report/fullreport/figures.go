package fullreport

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/report/document"
	"epic/internal/report/figure/plots"
)

func (c Contents) flowDiagram() []document.Block {
	diagram, err := plots.Flow(c.Flows)
	if err != nil || len(diagram.Arrows) == 0 {
		return nil
	}
	return []document.Block{document.Figure{Name: "flow", Picture: diagram, Caption: document.Text("The compartments and the flows between them.")}}
}

func (c Contents) dynamics() document.Section {
	s := document.Section{Heading: document.Text("Figures")}
	if c.Course != nil {
		caption := document.Text("The solution from the initial values, computed numerically.")
		if slices.ContainsFunc(c.Analysis.Model.Compartments, func(x ast.Compartment) bool { return x.Initial == nil }) {
			caption = caption.Text(" Compartments without an initial value start at 0.")
		}
		for _, w := range c.Course.Warnings {
			caption = caption.Text(" Warning: ").Then(quoted(w.Message + "."))
		}
		s.Blocks = append(s.Blocks, document.Figure{Name: "time", Picture: plots.Time(c.Course, false), Caption: caption})
	}
	if c.Phase != nil {
		s.Blocks = append(s.Blocks, document.Figure{Name: "phase", Picture: plots.Phase(c.Phase), Caption: phaseCaption(c.Phase)})
	}
	return s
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
