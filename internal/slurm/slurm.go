// Package slurm submits a job array and waits for it, through sbatch, squeue and scancel.
//
// The number of the job is kept in a [Record], so that a later run finds a job that still lives
// and does not submit it again.
package slurm

import (
	"strconv"
	"strings"
)

// Ranges spells rising numbers as "1-3,7".
func Ranges(numbers []int) string {
	var ranges []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		for last = first; last+1 < len(numbers) && numbers[last+1] == numbers[last]+1; {
			last++
		}
		text := strconv.Itoa(numbers[first])
		if last > first {
			text += "-" + strconv.Itoa(numbers[last])
		}
		ranges = append(ranges, text)
	}
	return strings.Join(ranges, ",")
}

// Quote returns words that a POSIX shell takes exactly as they are.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
