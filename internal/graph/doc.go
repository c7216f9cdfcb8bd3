// Package graph answers questions about paths in small directed graphs, such as that of the flows
// between compartments: which nodes can be reached, and which lie on loops together.
//
// Everything rests on one breadth-first search, [Graph.Reach]. A strongly connected component is what a
// node both reaches and is reached from. That takes a search for each component, where Tarjan's algorithm
// takes one in all, but the graphs are small. The results are in ascending order and so never vary between
// runs, as those of gonum's graph package do.
package graph
