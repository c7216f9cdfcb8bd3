// Package run holds the use cases: each function takes a request and gives a result, for any front end.
package run
