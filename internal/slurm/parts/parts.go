// Package parts keeps the parts of a sweep in a folder, so that other machines can compute them.
//
// A file is a gob stream of blocks and then a SHA-256 seal over the identity of
// the sweep, the number of the part and that stream. One check therefore tells
// a good part from one that is cut short, damaged, renamed or of another sweep.
package parts

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/atomicfile"
)

// A record is a block in a file.
type record struct {
	Span   sweep.Span
	Width  int
	Values []float64
	Notes  []sweep.Note
}

func (f Folder) newSeal(part int) hash.Hash {
	seal := sha256.New()
	fmt.Fprintf(seal, "epic sweep, format 1, part %d of %d, %q", part, f.Count, f.Identity)
	return seal
}

// Write stores, whole or not at all, the blocks that produce hands to its consumer. Call [Folder.Claim] first.
func (f Folder) Write(ctx context.Context, part int, produce func(context.Context, sweep.Consumer) error) error {
	return atomicfile.Write(ctx, f.File(part), f.Inputs, func(w io.Writer) error {
		seal := f.newSeal(part)
		records := gob.NewEncoder(io.MultiWriter(w, seal))
		err := produce(ctx, sweep.Consumer{Take: func(b *sweep.Block) error {
			for i := range b.Notes {
				b.Notes[i].Pos = ast.Pos{} // a part outlives changes to the layout of the model's file
			}
			return records.Encode(record{b.Span, b.Width, b.Values, b.Notes})
		}})
		if err == nil {
			_, err = w.Write(seal.Sum(nil))
		}
		return err
	})
}

// read hands use the stream of a part, if the part is good.
func (f Folder) read(part int, use func(io.Reader) error) error {
	file, err := os.Open(f.File(part))
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	seal, stored, size := f.newSeal(part), make([]byte, sha256.Size), max(0, info.Size()-sha256.Size)
	if _, err := io.CopyN(seal, file, size); err != nil {
		return err
	}
	if _, err := io.ReadFull(file, stored); err != nil || !bytes.Equal(stored, seal.Sum(nil)) {
		return fmt.Errorf("%s is damaged, or belongs to another sweep", file.Name())
	}
	return use(bufio.NewReader(io.NewSectionReader(file, 0, size)))
}

// Has reports whether a part is there, is whole, and belongs to this sweep.
func (f Folder) Has(part int) bool {
	return f.read(part, func(io.Reader) error { return nil }) == nil
}

// Join hands the consumer the blocks of all parts, as [sweep.Sweep.Run] would.
func (f Folder) Join(ctx context.Context, consumer sweep.Consumer) error {
	var text []byte
	feed := func(stream io.Reader) error {
		for records := gob.NewDecoder(stream); ctx.Err() == nil; {
			var r record
			if err := records.Decode(&r); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			b := sweep.Block{Span: r.Span, Width: r.Width, Values: r.Values, Notes: r.Notes, Text: text}
			if consumer.Prepare != nil {
				consumer.Prepare(&b)
			}
			if err := consumer.Take(&b); err != nil {
				return err
			}
			text = b.Text
		}
		return ctx.Err()
	}
	for part := 1; part <= f.Count; part++ {
		if err := f.read(part, feed); err != nil {
			return err
		}
	}
	return nil
}
