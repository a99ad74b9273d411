"""Long alternations of literals, which become a trie."""

import random

import pytest

from pcre_cpp_gen import PatternError
from support import matchers, native, oracle, pcre2
from support.compare import assert_exact


def words(seed, count, alphabet, longest):
    rng, found = random.Random(seed), {}
    while len(found) < count:
        found["".join(rng.choices(alphabet, k=rng.randint(1, longest)))] = None
    return list(found)


def test_ten_thousand_special_tokens():
    tokens = [f"<|{word}|>" for word in words(1, 10_000, "abcdefgh_012é中", 12)]
    alternation = "|".join(token.replace("|", r"\|") for token in tokens)
    (splitter,) = native.build([native.spec(rf"{alternation}|\p{{L}}+", engine="backtrack")])
    assert splitter.matches("".join(tokens)) == tokens
    rng = random.Random(1)
    near_misses = (token[: rng.randint(3, 20)] for token in rng.sample(tokens, 300))
    assert_exact([splitter], ["".join(near_misses)])


def test_words_are_tried_in_the_order_of_the_pattern():
    many = "|".join(words(2, 150, "abké", 5))
    patterns = [
        many,
        f"({many})b",
        rf"\b(?:{many})\b",
        f"(?i)({many})(?:$| )",
        f"({many})+? ",
        f"(?>{many})a",
        f"(?<={many}) ",
        rf"({many}|\w+ |{many[::-1]})(k)",
        rf"({many})\1",
        f"({many.replace('b', '[ab]').replace('k', 'k?')})é",
    ]
    texts = words(3, 60, "aabbkéÉ\u212a ", 9)
    specs = [native.spec(pattern, engine="backtrack") for pattern in patterns]
    for splitter in native.build(specs):
        assert "take_word" in native.source(splitter.plan)
        assert_exact(
            [splitter], texts, [oracle.expected(splitter.spec, t, pcre2.spans) for t in texts]
        )
    for matcher in matchers.build(patterns):
        assert matchers.assert_follows_pcre2(matcher, texts, ask_regex=False)["matches"] > 0


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("|".join(rf"{word}\d+x" for word in words(4, 3000, "abcdefgh", 8)), "instructions"),
        ("(a)" * 1500, "variables for groups"),
    ],
    ids=["instructions", "groups"],
)
def test_a_pattern_that_is_too_large_is_refused(pattern, cause):
    with pytest.raises(PatternError, match=f"too large for the backtracker.* {cause}"):
        native.source(native.spec(pattern, engine="backtrack", captures=True))
