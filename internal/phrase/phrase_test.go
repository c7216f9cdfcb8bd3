package phrase

import (
	"strings"
	"testing"
)

func TestPhrases(t *testing.T) {
	letters := strings.Split("abcdefghijklmn", "")
	for _, c := range [][2]string{
		{Count(0, "row"), "0 rows"},
		{Count(1, "row"), "1 row"},
		{Series(nil), ""},
		{Series(letters[:1]), "a"},
		{Series(letters[:3]), "a, b and c"},
		{List(letters[:3]), "a, b, c"},
		{List(letters), "a, b, c, d, e, f, g, h, i, j, k, l and 2 more"},
		{Rounded(1.0/3, 4), "0.3333"},
		{Rounded(123456.7, 4), "123457"},
		{Rounded(123456.7, 10), "123456.7"},
		{Rounded(2.5e-7, 4), "2.5e-7"},
		{Rounded(1e12, 4), "1e12"},
		{Printable("β\x1b[2J\n"), "β [2J "},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
