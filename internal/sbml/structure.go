package sbml

import (
	"slices"
	"strings"
)

// partsOf returns the elements that an element of SBML's core may hold. Any other is refused,
// since passing over it could change the model without a word.
func partsOf(name string) []string {
	switch name {
	case "sbml":
		return []string{"model"}
	case "model":
		return []string{
			"listOfFunctionDefinitions", "listOfUnitDefinitions", "listOfCompartmentTypes", "listOfSpeciesTypes",
			"listOfCompartments", "listOfSpecies", "listOfParameters", "listOfInitialAssignments", "listOfRules",
			"listOfConstraints", "listOfReactions", "listOfEvents",
		}
	case "listOfSpecies":
		return []string{"species"}
	case "listOfRules":
		return []string{"assignmentRule", "rateRule", "algebraicRule"}
	case "listOfReactants", "listOfProducts":
		return []string{"speciesReference"}
	case "listOfModifiers":
		return []string{"modifierSpeciesReference"}
	case "unitDefinition":
		return []string{"listOfUnits"}
	case "reaction":
		return []string{"listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw"}
	case "speciesReference":
		return []string{"stoichiometryMath"}
	case "kineticLaw":
		return []string{"math", "listOfParameters", "listOfLocalParameters"}
	case "event":
		return []string{"trigger", "delay", "priority", "listOfEventAssignments"}
	case "constraint":
		return []string{"math", "message"}
	case "functionDefinition", "initialAssignment", "assignmentRule", "rateRule", "algebraicRule",
		"stoichiometryMath", "trigger", "delay", "priority", "eventAssignment":
		return []string{"math"}
	}
	// Any other listOfThings holds things.
	if plural, ok := strings.CutPrefix(name, "listOf"); ok {
		return []string{strings.ToLower(plural[:1]) + plural[1:len(plural)-1]}
	}
	return nil
}

// checkDocument refuses what is not a model of Level 2 or 3, or needs a package.
func (r *reader) checkDocument(root *element) {
	level, version := root.attr("level"), root.attr("version")
	switch {
	case root.name != "sbml":
		r.fail(root, "this XML is not SBML: its root is <%s>, not <sbml>", root.name)
		return
	case level != "2" && level != "3":
		r.refuse(root, "SBML Level %q", level).suggest("save the model as Level 2 or 3")
		return
	case level == "3" && version != "1" && version != "2":
		r.refuse(root, "Version %q of SBML Level 3", version)
		return
	case root.child("model") == nil:
		r.fail(root, "this SBML file holds no <model>")
	}
	r.level3 = level == "3"
	optional := map[string]bool{}
	for _, a := range root.attrs {
		if a.Name.Local == "required" && a.Name.Space != "" {
			optional[a.Name.Space] = true
			if value := strings.TrimSpace(a.Value); value != "false" && value != "0" {
				r.refuse(root, "the SBML package %q", packageName(a.Name.Space))
			}
		}
	}
	r.checkParts(root, optional)
}

// packageName finds "comp" in ".../level3/version1/comp/version1".
func packageName(namespace string) string {
	if parts := strings.Split(namespace, "/"); len(parts) > 2 && strings.Contains(namespace, "/level3/") {
		return parts[len(parts)-2]
	}
	return namespace
}

// checkParts refuses what e may not hold, at any depth. packages are the namespaces that the file says can be ignored.
func (r *reader) checkParts(e *element, packages map[string]bool) {
	allowed, seen := partsOf(e.name), map[string]bool{}
	for _, c := range e.children {
		switch {
		case c.name == "notes" || c.name == "annotation" || packages[c.space]:
		case c.space != e.space && c.name != "math":
			r.refuse(c, "the element <%s> of the namespace %q", c.name, c.space)
		case !slices.Contains(allowed, c.name):
			r.refuse(c, "the element <%s> in <%s>", c.name, e.name)
		case seen[c.name] && !strings.HasPrefix(e.name, "listOf"):
			r.fail(c, "<%s> has a second <%s>", e.name, c.name)
		case c.name == "algebraicRule":
			r.refuse(c, "an algebraic rule").suggest("solve it for its variable, and write an assignment rule")
		case c.name == "constraint":
			r.warn(c, "this constraint is not checked")
		case c.name != "math":
			r.checkParts(c, packages)
		}
		seen[c.name] = true
	}
}
