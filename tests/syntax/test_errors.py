"""What a user reads when a pattern is wrong, refused or doubtful."""

import pytest

from pcre_cpp_gen import PatternError, PatternWarning, generate
from pcre_cpp_gen.spec import Dialect
from pcre_cpp_gen.syntax import parse
from support import pcre2, trees

# The underlined part of each pattern is between « and ».
MISTAKES = [
    ("a«(»b", "unclosed group", "add the )"),
    ("ab«)»", "unmatched )", r"\)"),
    ("a«[»bc", "unclosed character class", r"\["),
    ("«[»]", "unclosed character class", "add the ]"),
    ("a«(»?#note", "unclosed comment", "add the )"),
    ("a|«*»b", "nothing to repeat", r"\*"),
    ("a{2}«{3,1}»", "out of order", "{1,3}"),
    ("a+«*»", "cannot follow a quantifier", "group"),
    ("^«*»", "anchor cannot be repeated", "remove"),
    ("[«z-a»]", "range out of order", "swap"),
    (r"[«\w-.»]", "invalid range", r"\-"),
    ("a«\\»", "ends with a backslash", "\\\\"),
    (r"a«\y»", r"escape \y", "write y"),
    (r"[«\R»]", r"escape \R", "write R"),
    (r"«\x»{12", r"malformed \x", r"\x{1F600}"),
    (r"«\u»12", r"malformed \u", "four hex digits"),
    (r"«\x{110000}»", "too large", None),
    (r"«\x{D800}»", "surrogate", "whole code point"),
    (r"«\uD83D\uDE00»", "surrogate pair", r"\x{1F600}"),
    (r"«\U»1F600", r"malformed \U", "eight hex digits"),
    (r"«\N{DIGIT WON}»", "unknown character name", "code point"),
    (r"«\c»é", "printable ASCII", None),
    (r"«\p{Leter}»", "unknown Unicode property 'Leter'", r"\p{Letter}"),
    (r"«\p{sc=Cyrilic}»", "unknown Unicode property", r"\p{sc=Cyrillic}"),
    (r"«\p{blok=Greek}»", "unknown Unicode property", "sc="),
    (r"«\»p{L", "unclosed property name", "add the }"),
    ("«[:alpha:]»", "only valid inside a class", "[[:alpha:]]"),
    ("[«[:alfa:]»]", "unknown POSIX class", "[:alpha:]"),
    ("(?i«z»)", "unknown flag", "i, m, s, x"),
    ("«(?<1a>»x)", "invalid group name", "no digit first"),
    ("(?<n>a)«(?<n>»b)", "same name", "(?J)"),
    (r"(a)«\2»", "the pattern has 1 capture group", None),
    (r"(?<word>a)«\k<wrod>»", "name that does not exist", "'word'"),
    (r"«\g»x", "malformed backreference", r"\g{1}"),
    ("(a)«(?(1)b|c|d)»", "more than two branches", "(?:...)"),
    ("«(?(DEFINE)a|b)»", "more than one branch", None),
    ("(a)«(?2)»", "the pattern has 1 capture group", None),
    ("(?|(?<a>x)|«(?<b>»y))", "different names", None),
    ("a«(*SKIPP»)", "unknown verb", "SKIP"),
    ("«(*MARK)»", "needs a name", "(*MARK:name)"),
    ("«(»*PRUNE:a", "unclosed verb", "add the )"),
    ("(*SKIP)«+»", "verb cannot be repeated", "remove"),
    ("a«(*UTF)»", "has to come first", None),
    (r"(?[\d «\»w])", "operator is missing", "&"),
    ("(?[«a»])", "set is missing", "[a]"),
    (r"«(»?[\d", "unclosed extended class", "add the ])"),
]
REFUSALS = [
    (r"«\C»", r"\C"),
    ("«(?C1)»", "callout"),
    ("«(?(VERSION>=10)»a)", "version"),
    ("(a)«(*scs:»(1)a)", "scanning a substring"),
    ("«(*TURKISH_CASING)»i", "Turkish"),
    ("(?-«u»)a", "turning Unicode off"),
    (r"(?ir)(k)«\1»", "backreference"),
    (r"«(?=a\K)»", r"\K inside a lookaround"),
    (r"«(?=(?1))»(a\K(?1)?)", r"\K inside a lookaround"),
    (r"«(?*(a)(*ACCEPT))»\1", "non-atomic"),
    ("(?=(*:m)a«(*SKIP:m)»b)", "skip to a mark"),
    ("«(?<=(?1))»(a(?1)?)", "call that cannot be written out"),
    ("«(?<=a?(*SKIP))»", "verb inside a lookbehind"),
    ("«(?<=(?(?=a)a+))»", "unbounded length"),
    (r"«(?<=(a+)\1)»", "backreference of varying length"),
    (r"«(*NOTEMPTY)a\K»", "(*NOTEMPTY)"),
    ("[«[=a=]»]", "collating element"),
]


def error_of(marked, dialect="pcre"):
    """The error, after checking that it underlines the marked part."""
    with pytest.raises(PatternError) as caught:
        trees.parse(marked.replace("«", "").replace("»", ""), dialect)
    assert caught.value.span == (marked.index("«"), marked.index("»") - 1)
    return caught.value


@pytest.mark.parametrize(("marked", "cause", "fix"), MISTAKES)
def test_a_mistake_has_a_place_a_cause_and_a_fix(marked, cause, fix):
    error = error_of(marked)
    assert cause in error.message
    assert fix in error.fix if fix else error.fix is None
    with pytest.raises(pcre2.Pcre2Error):
        pcre2.Pattern(error.pattern)


@pytest.mark.parametrize(("marked", "feature"), REFUSALS)
def test_a_feature_is_refused_by_name(marked, feature):
    message = error_of(marked).message
    assert feature in message
    assert message.endswith("is not supported")


@pytest.mark.parametrize(
    "marked", ["a|«(?R)»", "(a?«(?1)»)", "(x?)((?1)«(?2)»)", "((?=«(?1)»)a)", "(?<a>b|«(?&a)»c)+"]
)
def test_recursion_that_consumes_nothing(marked):
    assert "without consuming" in error_of(marked).message


def test_what_releases_of_pcre2_read_differently_is_refused():
    assert "10.43" in error_of("a«{1, 2}»").message


@pytest.mark.parametrize(
    ("dialect", "marked", "cause"),
    [
        ("hiperx", "a«(»b", "unclosed group"),
        ("hiperx", "(a«]»", "unmatched ]"),
        ("hiperx", "«{»ab", "unclosed set"),
        ("hiperx", "«<»ab", "unclosed set"),
        ("hiperx", "«{}»}", "empty set"),
        ("hiperx", "«{z-a}»", "range out of order"),
        ("hiperx", "(a«~»)", "nothing to skip to"),
        ("tiktoken", "«[»a[b]", "unclosed character class"),
        ("tiktoken", r"«\x»4", "malformed"),
        ("tiktoken", r"«\b{middle}»", "kind of word boundary"),
        ("tiktoken", "«(?-u»)a", "turning Unicode off"),
        ("tiktoken", r"a«\K»b?", r"\K"),
        ("tiktoken", r"«\X»", r"\X"),
        ("tiktoken", "a«(*SKIP)»", "verb"),
        ("oniguruma", "«(?|»a)", "branch reset"),
        ("oniguruma", "(?«s»:.)", "unknown flag"),
        ("oniguruma", r"«\xE9»", "not UTF-8"),
        ("oniguruma", "«(?~»a)", "absent operator"),
        ("oniguruma", r"(a|«\g<1>»b)", "without consuming"),
    ],
)
def test_other_dialects(dialect, marked, cause):
    assert cause in error_of(marked, dialect).message


def report(pattern):
    with pytest.raises(PatternError) as caught:
        generate(pattern)
    return str(caught.value).splitlines()


def test_the_whole_report():
    assert report(r"\d+|\p{Leter}+") == [
        "unknown Unicode property 'Leter' (at position 4)",
        r"    \d+|\p{Leter}+",
        r"        ^^^^^^^^^",
        r"fix: did you mean \p{Letter}?",
    ]


def test_the_caret_allows_for_wide_combining_and_invisible_characters():
    assert report("中e\u0301\x1b\t)")[1:3] == ["    中e\u0301\\x{1B}\\t)", " " * 15 + "^"]


def test_a_pattern_of_several_lines_gets_a_line_and_a_column():
    assert report("(?x)a\n  b)")[0] == "unmatched ) (at line 2, column 4)"


def test_a_long_pattern_is_cut_around_the_place():
    _, excerpt, caret, _ = report("a" * 5000 + ")" + "b" * 5000)
    assert len(excerpt) < 100
    assert excerpt[caret.index("^")] == ")"


def test_a_pattern_that_is_not_utf8():
    assert "not valid UTF-8" in error_of("caf«\udce9»").message


def test_double_ampersand_warns_once_and_names_the_other_dialects():
    with pytest.warns(PatternWarning, match="tiktoken and oniguruma") as caught:
        root = parse(r"([a&&b])[c&&d]\1", Dialect.PCRE, "18.0").root
    assert [warning.message.span for warning in caught] == [(3, 5)]
    assert trees.dump(root) == "cat(group1([&a-b]) [&c-d] ref1)"


def test_an_escape_that_oniguruma_ignores_warns():
    with pytest.warns(PatternWarning, match=r"\\p\{L\}, with braces"):
        assert trees.dump(parse(r"\pL", Dialect.ONIGURUMA, "16.0").root) == "cat(p L)"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("pattern", "dialect"),
    [(r"a&&b[&a&][\&\&][\Q&&\E]", "pcre"), ("[a&&b]", "tiktoken"), ("[a&&b]", "oniguruma")],
)
def test_other_ampersands_do_not_warn(pattern, dialect):
    assert parse(pattern, Dialect(dialect), "18.0").source == pattern
