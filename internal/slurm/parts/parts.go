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

// newSeal returns a hash that has taken in which part of which sweep it is for, and awaits the stream.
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
				b.Notes[i].Pos = ast.Pos{} // A part outlives changes to the layout of the model's file.
			}
			return records.Encode(record{Span: b.Span, Width: b.Width, Values: b.Values, Notes: b.Notes})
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
	size := max(0, info.Size()-sha256.Size) // of the stream, before the seal
	seal := f.newSeal(part)
	if _, err := io.CopyN(seal, file, size); err != nil {
		return err
	}
	stored := make([]byte, sha256.Size)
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
	for _, part := range f.All() {
		err := f.read(part, func(stream io.Reader) error { return replay(ctx, stream, consumer) })
		if err != nil {
			return err
		}
	}
	return nil
}

// replay hands the consumer the blocks of one stream.
func replay(ctx context.Context, stream io.Reader, consumer sweep.Consumer) error {
	records := gob.NewDecoder(stream)
	var b sweep.Block // It is reused for the sake of its Text.
	for ctx.Err() == nil {
		var r record
		err := records.Decode(&r)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		b.Span, b.Width, b.Values, b.Notes = r.Span, r.Width, r.Values, r.Notes
		if consumer.Prepare != nil {
			consumer.Prepare(&b)
		}
		if err := consumer.Take(&b); err != nil {
			return err
		}
	}
	return ctx.Err()
}
