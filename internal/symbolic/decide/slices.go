package decide

import "slices"

// mapSlice returns the converted items, in their order.
func mapSlice[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// filter returns a new slice of the items that pass a test.
func filter[T any](items []T, passes func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !passes(item) })
}

// every reports whether all items pass a test. It stops at the first that does not.
func every[T any](items []T, passes func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !passes(item) })
}

// isSubset reports whether each of some items is among all.
func isSubset[T comparable](some, all []T) bool {
	return every(some, func(item T) bool { return slices.Contains(all, item) })
}
