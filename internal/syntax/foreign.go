package syntax

import (
	"bytes"
	"fmt"
	"strings"

	"epic/internal/syntax/source"
)

// modelText returns a file in the model language. A file of another format is
// translated here, so that settings, flags and claims work on it as on any other.
func modelText(file File) (string, error) {
	text := source.Decode(file.Data)
	switch {
	case strings.HasPrefix(strings.TrimSpace(text), "<"):
		return "", fmt.Errorf("%s is XML, not a model in the .epi language", file.Name)
	case bytes.HasPrefix(file.Data, []byte("PK\x03\x04")), bytes.HasPrefix(file.Data, []byte("%PDF")), strings.HasPrefix(text, `{\rtf`):
		return "", fmt.Errorf("%s is a document or an archive; save the model as plain text", file.Name)
	case strings.ContainsRune(text, 0):
		return "", fmt.Errorf("%s is not a text file", file.Name)
	}
	return text, nil
}
