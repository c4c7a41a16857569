package edgelist

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/outside"
)

func save(tb testing.TB, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "list.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// spell writes edges as "a>b:5", sorted.
func spell(list *List) string {
	var edges []string
	for _, e := range list.Edges {
		edges = append(edges, fmt.Sprintf("%s>%s:%d", list.IDs[e.From], list.IDs[e.To], e.Rating))
	}
	slices.Sort(edges)
	return strings.Join(edges, " ")
}

// wide spells ASCII text in little-endian UTF-16 or UTF-32, with a mark.
func wide(text string, size int) string {
	pad := strings.Repeat("\x00", size-1)
	return "\xff\xfe" + pad[1:] + strings.Join(strings.Split(text, ""), pad) + pad
}

func TestRatingsAreReadAsPeopleSaveThem(t *testing.T) {
	const usual = "1>2:5 2>3:-4"
	for _, c := range []struct{ name, text, want, notice string }{
		{"plain", "1,2,5\n2,3,-4", usual, ""},
		{"header", "\ufeffSource ID,Target ID,Rating,Time (s)\r\n1,2,5,9\r\n2,3,-4,9\r\n", usual, ""},
		{"title and header", "My ratings\nExported,2024-01-31\nRows,2\n\nsource,target,rating\n1,2,5\n2,3,-4\n", usual, ""},
		{"title alone", "Ratings of 2024\nby the club\nin March\n1,2,5\n2,3,-4\n", usual, "line 1"},
		{"title with a comma", "Ratings, March\n1;2;5\n2;3;-4\n", usual, "line 1"},
		{"title between blanks", "Club ratings\na b 5\nb c -4\n", "a>b:5 b>c:-4", "line 1"},
		{"unknown header", "von;an;Note\n1;2;5,0\n2;3;−4,0\n", usual, "line 1"},
		{"unknown header over names", "who,whom,mark\na,b,5\nb,c,-4\n", "a>b:5 b>c:-4", "line 1"},
		{"unknown header of two", "who,whom\n1,2\n2,3\n", "1>2:1 2>3:1", "line 1"},
		{"unknown rating column", "source,target,stars\n1,2,5\n2,3,-4\n", usual, `"stars" was read as the rating`},
		{"names are no header", "ann,bob\ncy,dee\n", "ann>bob:1 cy>dee:1", ""},
		{"names above numbers", "root,admin\n1,2\nadmin,1\n2,3\n3,4\n", "1>2:1 2>3:1 3>4:1 admin>1:1 root>admin:1", ""},
		{"column names as IDs", "from,to,5\nto,x,1\n", "from>to:5 to>x:1", ""},
		{"reordered", "note,rating,target,source\n\"a,\nb\",5,2,1\n,-4,3,2\n", usual, ""},
		{"header in a comment", "# A graph\n# to\tfrom\tsign\n2\t1\t5\n3\t2\t-4\n", usual, ""},
		{"joined exports", "source,target,rating\n1,2,5\n\ufeffsource,target,rating\n2,3,-4\n", usual, ""},
		{"comments", "% x\n1,2,5 # good\n// y\n2,3,-4\n", usual, ""},
		{"blanks", "  1   2 +5\n2\t3  -4.0 \n", usual, ""},
		{"blanks and decimal commas", "1 2 5,0\n2 3 -4,0\n", usual, ""},
		{"spaces after commas", "1, 2, 5\n2,\t3,\t-4\n", usual, ""},
		{"sep line", "sep=;\r1;2;5;;\r;;;\r2;3;-4;;\r", usual, ""},
		{"quotes", `"Lee, Ann" , "B ""x""","5"`, `Lee, Ann>B "x":5`, ""},
		{"names with spaces", "Ann Lee,Bob Ray\nBob Ray,Cy\n", "Ann Lee>Bob Ray:1 Bob Ray>Cy:1", ""},
		{"UTF-16", wide("1\t2\t5\r\n2\t3\t-4\r\n", 2), usual, ""},
		{"UTF-32", wide("1,2,5\n2,3,-4\n", 4), usual, ""},
		{"Windows-1252", "Zo\xeb,Ren\xe9,5\n", "Zoë>René:5", "Windows-1252"},
		{"missing rating", "1,2\n2,3,,7\n3,4,2\n", "1>2:1 2>3:1 3>4:2", ""},
		{"one ID in two spellings", "1,2,5\n2.0,3,-4\n", "1>2:5 2.0>3:-4", "look alike"},
		{"another space", "A B,c\nc,A\u00a0B\n", "A B>c:1 c>A\u00a0B:1", "look alike"},
		{"placeholder", "1,NaN,5\n", "1>NaN:5", "missing value"},
		{"self", "1,2,5\n2,2,9\n2,3,-4\n", usual, "line 2"},
		{"latest", "1,2,5,20.5\n1,2,-9,20.25\n2,3,1,2024-01-01\n2,3,-4,2024-02-01T10:00:00Z\n", usual, ""},
		{"hour between blanks", "1 2 5 2024-01-01 11:00\n1 2 1 2024-01-01 10:00\n", "1>2:5", ""},
		{"equal times", "1,2,5,7\n1,2,6,7\n2,3,6,7\n2,3,-4,7\n", usual, ""},
		{"no times", "1,2,-1\n1,2,5\n2,3,9\n2,3,-4\n", usual, ""},
		{"unclear date that decides nothing", "1,2,5,01/02/2024\n2,3,-4,02/01/2024\n", usual, ""},
	} {
		list, err := ReadRatings(save(t, c.text))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		notices := strings.Join(list.Notices, "\n")
		if spell(list) != c.want || !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
			t.Errorf("%s: read %q with notices %q; want %q with %q", c.name, spell(list), notices, c.want, c.notice)
		}
	}
}

func TestABadRowIsNamedByLine(t *testing.T) {
	for text, want := range map[string]string{
		"1,2,5\n\n# x\n2,3,11\n":                     `line 4: the rating "11"`,
		"1,2,good\n2,3,1\n":                          `line 1: the rating "good"`,
		"a,b,good\nb,c,1\n":                          `line 1: the rating "good"`,
		"sep=;\n1;2;2,5\n":                           `line 2: the rating "2,5"`,
		"#N/A,2,5\n1,2,5\n":                          "line 1: the source is the spreadsheet error",
		"1,2,NaN\n":                                  "line 1: the rating",
		"1,2,5\n3\n":                                 `line 2: "3" has no target`,
		"7\n1,2,5\n2,3,5\n":                          `line 1: "7" has no target`,
		"1;2;5\n2,3,5\n3,4,5\n":                      "line 1",
		"1,2,5\n,3,1\n":                              "line 2",
		"1,2,5,soon\n":                               `line 1: the time "soon"`,
		"1,2,5\n\"2,3,1\n3,4,1\n":                    "line 2: a quote",
		"source,target,rating\n1,2,2,5\n":            "line 2: the row has 4 cells",
		"source,rating,time\n1,5,7\n":                "line 1: the header has no target",
		"1,2\n2,3\ntarget,source\n4,3\n":             "line 3",
		"1,2,5,01/02/2024\n1,2,1,02/01/2024\n":       "line 1: line 2 rates the same pair",
		"1,2\n1," + strings.Repeat("x", 5000):        "line 2: the target is longer",
		"1,2\n2,3\n1," + strings.Repeat("x", 70_000): "line 3: the row is longer",
		"source,target\n":                            "has no rows",
		"":                                           "has no rows",
		"PK\x03\x04\x00":                             "save it as CSV",
	} {
		if _, err := ReadRatings(save(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q gave %v; want %q", text, err, want)
		}
	}
}

func TestLinksIgnoreOtherColumns(t *testing.T) {
	list, err := readLinks(save(t, "receiver,issuer,block\nb,a,5000\nb,a,6000\n"))
	if err != nil || spell(list) != "a>b:1" {
		t.Fatal(list, err)
	}
}

func TestMembersAreRead(t *testing.T) {
	for _, text := range []string{"id,member\na,1\nb,0\n", "a;TRUE\nb;false\n", "Member\tID\nyes\ta\nno\tb\n", "qui,membre\na,1\nb,0\na,1\n"} {
		roster, err := readMembers(save(t, text))
		if err != nil || !slices.Equal(roster.IDs, []string{"a", "b"}) || !roster.Member["a"] || roster.Member["b"] {
			t.Errorf("%q gave %+v, %v", text, roster, err)
		}
	}
	for _, text := range []string{"a,1\nb,2\n", "a,1\na,0\n"} {
		if _, err := readMembers(save(t, text)); err == nil || !strings.Contains(err.Error(), "line 2") {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestPublishedListsAreReadWhole(t *testing.T) {
	ratings, err := ReadRatings(outside.Path(t, "bitcoin-otc/soc-sign-bitcoinotc.csv"))
	if err != nil || len(ratings.Edges) != 35_592 || len(ratings.Notices) > 0 {
		t.Error("Bitcoin OTC was misread:", err)
	}
	links, err := readLinks(outside.Path(t, "g1-genesis/certs.csv"))
	if err != nil || len(links.Edges) != 551 || len(links.IDs) != 59 {
		t.Error("the Ğ1 certifications were misread:", err)
	}
	roster, err := readMembers(outside.Path(t, "g1-genesis/members.csv"))
	if err != nil || len(roster.IDs) != 59 {
		t.Error("the Ğ1 members were misread:", err)
	}
}

func FuzzReadRatings(f *testing.F) {
	f.Add("Title\nsource;target;rating\n\"a\";b;5,0\n")
	f.Add("# to from\n1 2 -3 2024-01-01 10:00\n")
	f.Fuzz(func(t *testing.T, text string) {
		list, err := ReadRatings(save(t, text))
		if err != nil {
			return
		}
		for _, e := range list.Edges {
			if e.From == e.To || list.IDs[e.From] == "" || list.IDs[e.To] == "" || e.Rating < -10 || e.Rating > 10 {
				t.Fatalf("read %+v", e)
			}
		}
	})
}

func BenchmarkTenMillionRows(b *testing.B) {
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 0))
	for i := range 10_000_000 {
		fmt.Fprintf(&text, "%d,%d,%d,%d\n", random.IntN(1_000_000), random.IntN(1_000_000), random.IntN(21)-10, 1_700_000_000+i)
	}
	path := save(b, text.String())
	for b.Loop() {
		if _, err := ReadRatings(path); err != nil {
			b.Fatal(err)
		}
	}
}
