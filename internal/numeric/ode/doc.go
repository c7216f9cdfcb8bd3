// Package ode takes single steps of y' = f(t, y) by Runge-Kutta methods. A method only attempts a step and rates
// its error. The caller, package integrate, owns step sizes, events and budgets.
//
// There are three methods:
//
//   - [RK4], the classical method of order 4, which has no estimate of its error;
//   - [Explicit], Dormand and Prince's method of order 8, known as DOP853 (Hairer, Nørsett and Wanner, Solving
//     Ordinary Differential Equations I, section II.10);
//   - [Radau], the implicit method Radau IIA of order 5, for stiff equations (Hairer and Wanner, Solving Ordinary
//     Differential Equations II, section IV.8).
//
// Each fills in a [Step], which also gives the solution between its ends, the dense output. Start with field.go
// and step.go, and then read rk4.go, which is the simplest use of both.
package ode
