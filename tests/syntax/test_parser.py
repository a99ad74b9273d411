"""Patterns of the pcre dialect, and the trees that they lower to."""

import pytest

from support import trees

TREES = {
    "": "cat()",
    "ab|c|": "or(cat(a b) c cat())",
    "a(?:b|c)d": "cat(a or(b c) d)",
    "(a(b))(?<n>c)": "cat(group1(cat(a group2(b))) group3(c))",
    "(?>a|b)": "atomic(or(a b))",
    "(*atomic:a)(*nla:b)": "cat(atomic(a) !ahead(b))",
    # Quantifiers
    "ab*": "cat(a rep{0,}(b))",
    "a+?b??": "cat(lazy{1,}(a) lazy{0,1}(b))",
    "a*+": "atomic(rep{0,}(a))",
    "a{2}b{2,}c{2,3}d{,3}": "cat(rep{2,2}(a) rep{2,}(b) rep{2,3}(c) rep{0,3}(d))",
    "a{1,2}+": "atomic(rep{1,2}(a))",
    "a{,}{x}{1": "cat(a { , } { x } { 1)",
    "a(?#note)+": "rep{1,}(a)",
    # Characters
    r"\t\n\r\f\a\e": "cat(<9> <A> <D> <C> <7> <1B>)",
    r"\x41\x4g\x{1F600}\u00e9\N{U+41}": "cat(A <4> g <1F600> <E9> A)",
    r"\cA\ca\c;": "cat(<1> <1> {)",
    r"\0\08\101\1011\o{101}\777": "cat(<0> <0> 8 A A 1 A <1FF>)",
    r"\\\.\é\\\\": r"cat(\ . <E9> \ \)",
    r"\Qa*\\E+": r"cat(a * rep{1,}(\))",
    r"a\E\Q\E+\Q(": "cat(rep{1,}(a) ()",
    # Classes
    "[a-cx]": "[a-cx]",
    "[^a]": "[^a]",
    "[]a]": "[]a]",
    "[^]]": "[^]]",
    "[-a-c-e-]": "[-a-ce]",
    r"[\b\1\8]": "[<1><8>8]",
    r"[a\Q-]\Ez]": "[-]az]",
    r"[\Qa\E-\Qc\E]": "[a-c]",
    "[a[b]]": "cat([[a-b] ])",
    "[[:xdigit:]]": "[0-9A-Fa-f]",
    r"[^\s\S]": "[]",
    r".\N(?s).\N": "cat([^<A>] [^<A>] any [^<A>])",
    r"\v": "[<A>-<D><85><2028>-<2029>]",
    # Assertions
    r"^\A\z\b\B\G": r"cat(!behind(any) !behind(any) !ahead(any) \b \B \G)",
    "$": "ahead(cat(rep{0,1}(<A>) !ahead(any)))",
    "(?m)$": "!ahead([^<A>])",
    "(?=a)(?!b)(?<=c)(?<!d|ef)": "cat(ahead(a) !ahead(b) behind(c) !behind(or(d cat(e f))))",
    # Flags
    "(?i)k1": "cat([Kk<212A>] 1)",
    "(?i)[^a-b]": "[^A-Ba-b]",
    "(?i:a)a": "cat([Aa] a)",
    "(a(?i)a|a)a": "cat(group1(or(cat(a [Aa]) [Aa])) a)",
    "(?i)a(?-i)a(?i)(?^)a": "cat([Aa] a a)",
    "(?x) ab c+ # note\n d\\ [ ]\\#": "cat(a b rep{1,}(c) d <20> <20> #)",
    "(?x)a + ?": "lazy{1,}(a)",
    "(?xx)[a b]": "[a-b]",
    "a #b": "cat(a <20> # b)",
    "(?U)a*b*?": "cat(lazy{0,}(a) rep{0,}(b))",
    "(?n)(a)(?<n>b)": "cat(a group1(b))",
    # References
    r"(a)\1\g1\g{1}\g{-1}": "cat(group1(a) ref1 ref1 ref1 ref1)",
    r"(?'n'a)\k<n>\k'n'\k{n}\g{n}(?P=n)": "cat(group1(a) ref1 ref1 ref1 ref1 ref1)",
    r"\g{+1}(?P<n>a)(?i)\1": "cat(ref1 group1(a) iref1)",
    r"(a)\11": "cat(group1(a) <9>)",
    r"(?J)(?<n>a)(?<n>b)\k<n>": "cat(group1(a) group2(b) if1(ref1 ref2))",
    "(?<n>a)(?(1)b)(?(<n>)c|d)(?(n)e)": "cat(group1(a) if1(b cat()) if1(c d) if1(e cat()))",
    "(?(?!a)b|c)": "if(!ahead(a) b c)",
}


@pytest.mark.parametrize("pattern", TREES)
def test_tree(pattern):
    assert trees.dump(trees.parse(pattern).root) == TREES[pattern]


@pytest.mark.parametrize(
    "spellings",
    [
        r"\pL \p{L} \p{letter} \p{gc=L} \p{General_Category:Letter} \P{^L} [^\PL] [[:alpha:]]",
        r"\p{L&} \p{LC} \p{Cased_Letter} [\p{Lu}\p{Ll}\p{Lt}] (?i)\p{Lu} (?i)[[:lower:]]",
        r"\p{Greek} \p{Grek} \p{sc=Greek} \p{Script:grek}",
        r"\p{scx=Greek} \p{Script_Extensions=Grek}",
        r"\s \p{White_Space} \p{WSpace} \p{white-space}",
        r"\p{Xsp} \p{Xps} [[:space:]] [\s\x{180E}]",
    ],
)
def test_spellings_of_one_set(spellings):
    assert len({trees.parse(pattern).root for pattern in spellings.split()}) == 1


def test_groups_are_counted_and_named():
    pattern = trees.parse("(a)(?<year>b)(?:c)(?P<día>d)")
    assert (pattern.group_count, pattern.group_names) == (3, (("year", 2), ("día", 3)))


def test_alternatives_know_their_place():
    root = trees.parse("a|x(?:bc||d)").root
    assert root.spans == ((0, 1), (2, 12))
    assert root.options[1].items[1].spans == ((6, 8), (9, 9), (10, 11))
