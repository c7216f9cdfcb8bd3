// Package phrase puts numbers and names into English sentences, so that every report and message counts, lists and
// rounds in the same way. Its functions are independent of each other, and all stand in phrase.go.
package phrase
