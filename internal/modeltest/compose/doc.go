// Package compose draws epidemic models whose R0 is known by construction, and writes each in the
// several ways that people do. It is for tests, and uses none of the code that they test.
//
// A model is put together from a host population, a course of infection and a route of
// transmission. R0 then follows without matrices: it is the time that one new case spends in each
// infectious stage, times the new cases that the stage causes in a unit of time.
//
// Start at [Draw]. parts.go has the parts and their formulas, and write.go the ways of writing.
package compose
