#!/bin/sh
# Makes report-math.woff2 from Debian's fonts-lmodern, with python3-fonttools and python3-brotli.
set -eu
cd "$(dirname "$0")"
/usr/bin/python3 - <<'PYTHON'
from fontTools import subset
from fontTools.ttLib import TTFont

font = TTFont("/usr/share/texmf/fonts/opentype/public/lm-math/latinmodern-math.otf", recalcTimestamp=False)
subsetter = subset.Subsetter(subset.Options(layout_features=["ssty"], hinting=False, name_IDs=[0, 1, 2, 4, 6]))
subsetter.populate(unicodes=subset.parse_unicodes(
    "20-7E,B1,D7,391-3C9,3D1,3D5,3F5,2062,210E,2192,2202,2212,221A,221E,2248,2260,2264,2265,22C5,2308-230B,27FA,"
    "1D400-1D419,1D434-1D467,1D6E2-1D71B"))  # the last three are bold and italic letters
subsetter.subset(font)
for record in font["name"].names:
    if record.nameID in (1, 4, 6):
        record.string = "ReportMath"
font["CFF "].cff.fontNames = ["ReportMath"]
# Browsers apply this to single letters too, and would hang the subscript of β below its tail.
font["MATH"].table.MathConstants.SubscriptBaselineDropMin.Value = 0
font.flavor = "woff2"
font.save("report-math.woff2")
PYTHON
