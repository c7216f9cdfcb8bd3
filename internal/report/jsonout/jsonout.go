package jsonout

import (
	"bytes"
	"encoding/json"
	"io"

	"epic/internal/operator"
)

// Write writes an indented report, in which a condition keeps its < and >.
func Write[Report any](w io.Writer, report Report) error {
	encoder := newEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

// An Object is a JSON object whose keys keep their order.
type Object[T any] []Member[T]

// A Member is one key of an [Object], with its value.
type Member[T any] struct {
	Key   string
	Value T
}

// With returns o with one more member at its end, as append does.
func (o Object[T]) With(key string, value T) Object[T] { return append(o, Member[T]{key, value}) }

// Zip returns the object in which each value stands under the key of the same index.
func Zip[T any](keys []string, values []T) Object[T] {
	o := make(Object[T], len(values))
	for i, value := range values {
		o[i] = Member[T]{keys[i], value}
	}
	return o
}

// MarshalJSON writes the members in order. A nil Object is {}.
func (o Object[T]) MarshalJSON() ([]byte, error) {
	var b bytes.Buffer
	encoder := newEncoder(&b)
	b.WriteByte('{')
	for i, m := range o {
		if i > 0 {
			b.WriteByte(',')
		}
		if err := encoder.Encode(m.Key); err != nil {
			return nil, err
		}
		b.WriteByte(':')
		if err := encoder.Encode(m.Value); err != nil {
			return nil, err
		}
	}
	b.WriteByte('}')
	return b.Bytes(), nil
}

// Number returns x, or nil for null if x is NaN or infinite.
func Number(x float64) *float64 {
	if !operator.Finite(x) {
		return nil
	}
	return &x
}

// NonZero returns x, or nil for null if x is the zero value.
func NonZero[T comparable](x T) *T {
	var zero T
	if x == zero {
		return nil
	}
	return &x
}
