// Package fit estimates a model's parameters and initial values from data, by maximum likelihood, and says what the
// data leave open.
//
// [Select] takes the observed series from a table, and [Run] fits them, in three stages.
//
// First the problem is checked and compiled into a task (task.go). Each thing to estimate, an "unknown", is written
// as a function of a "variable" that may be any number, such as its logarithm, so that no step leaves its range.
// Throughout the package, x holds the variables and values the unknowns themselves. The model is extended by its
// sensitivity equations, so that one run gives the predictions and their Jacobian (predict.go).
//
// Then the "loss" is minimised, which is a sum of squares or else -2 ln L (likelihood.go). It has many local minima
// and wide plateaus, so the search runs Levenberg-Marquardt descents from many points (search.go, starts.go) until
// several agree (stopping.go).
//
// Last, the best fit is assessed (conclude.go). Standard errors come from Fisher's information (estimates.go), and
// intervals from them or from the profile likelihood (profile.go). Where unknowns trade off, a combination of them
// that the data do determine is sought (combination.go). The residuals and the other minima are checked for signs
// that the errors mislead (diagnose.go).
//
// The statistics are those of Bates and Watts, Nonlinear Regression Analysis and Its Applications (1988), and for
// counts those of McCullagh and Nelder, Generalized Linear Models (1989). Start reading with fit.go.
package fit
