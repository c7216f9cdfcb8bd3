package slurm

import (
	"strconv"
	"strings"
)

// Ranges spells rising numbers as "1-3,7", which is how sbatch takes the tasks of an array.
func Ranges(numbers []int) string {
	var ranges []string
	for len(numbers) > 0 {
		consecutive := 1
		for consecutive < len(numbers) && numbers[consecutive] == numbers[0]+consecutive {
			consecutive++
		}
		text := strconv.Itoa(numbers[0])
		if consecutive > 1 {
			text += "-" + strconv.Itoa(numbers[consecutive-1])
		}
		ranges = append(ranges, text)
		numbers = numbers[consecutive:]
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
