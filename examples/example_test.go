package examples_test

import (
	"fmt"
	"log"

	"epic"
	"epic/examples"
)

func Example() {
	text, err := examples.FS.ReadFile("sir.epi")
	if err != nil {
		log.Fatal(err)
	}
	model, err := epic.Parse(string(text))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.CompartmentNames())
	// Output: [S I R]
}
