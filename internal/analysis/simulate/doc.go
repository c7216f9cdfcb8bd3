// Package simulate follows a model from t = 0, and hands out its state at evenly spaced times.
//
// The integration is that of package integrate. What this package adds is the table: it checks the times,
// chooses their spacing if none is given, and warns of a column that stops being a number.
// Start with [Run].
package simulate
