// Package layered lays out a directed graph from left to right, with a label on each edge.
//
// The method is that of Sugiyama, Tagawa and Toda (Methods for visual understanding of hierarchical system
// structures, 1981), in four phases:
//
//  1. Each node gets a rank, so that nearly all edges point to the right (layered.go).
//  2. The vertices of each column are put in an order in which few edges cross (order.go).
//  3. Each vertex gets a height, so that many edges are straight (heights.go).
//  4. The columns get their places, and the edges are drawn (route.go).
//
// Nodes stand in the even columns. An edge has a dummy vertex in each column that it crosses, and its label stands on
// one of them (Gansner, Koutsofios, North and Vo, A technique for drawing directed graphs, 1993), so labels cover
// neither each other nor any edge. Edges bend only between columns.
//
// Lengths are in points, and y grows downwards. Start with [Lay].
package layered
