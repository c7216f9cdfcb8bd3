// Package profile finds the ends of a confidence interval by profile likelihood.
//
// The profile of a loss, such as -2 ln L, in one coordinate c is the least loss with c held fixed. The interval is
// where the profile stays within a threshold of its minimum. Unlike an interval from a standard error, it does not
// depend on how c is parametrised, and it shows when the data set no limit on one side.
//
// [Profile.End] walks outwards from the best fit in growing steps, and starts each minimisation where the last one
// ended. Once the threshold is passed, Brent's method finds the crossing. It works on the square root of the rise,
// the "profile t" of Bates and Watts (Nonlinear Regression Analysis and Its Applications, 1988, section 6.1).
package profile
