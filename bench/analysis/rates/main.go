// Rates prints a model's rates as JSON, with its definitions written out, for SymPy to read.
package main

import (
	"encoding/json"
	"log"
	"os"

	"epic"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: rates MODEL")
	}
	m, err := epic.Load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	rates, inline := map[string]string{}, m.Inliner()
	for _, c := range m.Compartments {
		rates[c.Name] = inline(c.Rate).String()
	}
	if err := json.NewEncoder(os.Stdout).Encode(rates); err != nil {
		log.Fatal(err)
	}
}
