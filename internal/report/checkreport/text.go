package checkreport

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"epic/internal/analysis/check"
	"epic/internal/report/document"
)

// labelWidth is that of the column of labels, which fits "fails at".
const labelWidth = 8

// WriteText writes a line for each claim with what there is to say under it, and then the summary.
// A blank line sets apart each file, and each claim that has rows.
func (r Report) WriteText(w io.Writer) error {
	var b strings.Builder
	if r.Borrowed != nil {
		b.WriteString(borrowedCaption + "\n" + r.borrowedRows().Text("  ", 0) + "\n")
	}
	lineWidth, verdictWidth := 0, 0
	for _, j := range r.Judgements {
		lineWidth = max(lineWidth, len(strconv.Itoa(j.Claim.Pos.Line)))
		verdictWidth = max(verdictWidth, len(j.Verdict))
	}
	file, afterBlank := "", true
	for _, j := range r.Judgements {
		under, isNewFile := rows(j), j.Claim.Pos.File != file
		file = j.Claim.Pos.File
		if !afterBlank && (len(under) > 0 || isNewFile) {
			b.WriteString("\n")
		}
		lead := fmt.Sprintf("%-*s  ", verdictWidth, j.Verdict)
		if file != commandLine {
			lead = fmt.Sprintf("  %*d  %s", lineWidth, j.Claim.Pos.Line, lead)
			if isNewFile {
				b.WriteString(file + "\n")
			}
		}
		onOneLine := strings.Join(strings.Fields(strings.TrimPrefix(j.Claim.Text, "claim ")), " ")
		b.WriteString(document.Wrap(lead, onOneLine))
		indent := strings.Repeat(" ", len(lead))
		b.WriteString(under.Text(indent, labelWidth))
		if settings := r.settings(j); settings != "" { // They are not wrapped, so that they can be pasted.
			fmt.Fprintf(&b, "%s%-*s  %s\n", indent, labelWidth, "try", settings)
		}
		afterBlank = len(under) > 0
		if afterBlank {
			b.WriteString("\n")
		}
	}
	if !afterBlank {
		b.WriteString("\n")
	}
	_, err := io.WriteString(w, b.String()+r.Summary()+"\n")
	return err
}

// settings returns the flags that give the parameters their values at the counterexample to a
// condition, so that another command can show what happens there.
func (r Report) settings(j check.Judgement) string {
	var flags []string
	for _, a := range j.Counterexample {
		if j.Replay && r.Derivation.Model.ParameterIndex(a.Name) >= 0 {
			setting := a.Name + "=" + strings.ReplaceAll(value(a.Number), " ", "")
			if strings.ContainsAny(setting, "()[]*") { // A shell would read these.
				setting = "'" + setting + "'"
			}
			flags = append(flags, "--set "+setting)
		}
	}
	return strings.Join(flags, " ")
}
