"""Filters skip no match: in front of each engine, in `search`, in streams and with threads.

For a longer campaign, name more seeds: PCRE_TO_CPP_SEEDS=1-20 pytest <this file>
"""

import functools
import itertools
import os
import random

import pytest

from pcre_cpp_gen.prefilter.choice import choose_filter
from support import literal_patterns, matchers, native, oracle, pcre2
from support.compare import assert_same, assert_same_items
from support.literal_patterns import Part
from support.native import NativeStream

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-0").split("-"))


def written(pattern, *samples):
    return Part(pattern, functools.partial(random.Random(0).choice, samples))


KINDS = {
    "inner": written(r"\w+@\w+", "ab@c", "Жж@中", "a" * 700 + "@b", "@@"),
    "line_start": written(r"(?m)^\w+", "\nab", "\n中", "\n\n"),
    "behind": written(r"(?<=key=|k:)\d+", "key=12", "k:٣", "key="),
    "ahead": written(r"\w+(?=ing!)", "going!", "ing!"),
    "wide_digits": written(r"\d{4}-\d\d", "2024-01", "20٢4-01", "𝟘𝟘𝟘𝟘-३1", "2024-0٣"),
    "run": written(r"[0-9a-f]{64,70}", "a0" * 32, "f" * 63, "7" * 200),
    "wide_run": written(r"\p{L}{14}", "ж" * 14, "a中" * 7, "ж" * 7),
    "far_and_near": written(r"foo|[^\n]{20,}bar", "foo", "-" * 30 + "foo bar", "bar"),
    "legs": written(
        r"[a-z]{2}\s+[\s\S]{0,9}Qux[^=]{0,4}=",
        "ab Qux=",
        "ab" + " " * 90 + "ж中😀\ufffd\ufffd1234Qux..=",
        "ab \n1234567890Qux=",
    ),
    "landmark": written(r"<(.*?) a\{\w*\}", "< a{}", "<b a {a{ a{c a{d}", "<ж \n a{}", "< a"),
    "backreference": written(r"(\w+)=\1;", "ab=ab;", "ab=a;"),
    "names": written("(?i)ishmael|queequeg|captain|father|bedford", "IshMael", "FATHER", "Captaif"),
    "wide_names": written(
        "生命周期|编译器|所罗门|运算符|地质学", "编译器", "地质学", "生命周", "e门"
    ),
    "long_words": literal_patterns.word_list(1, 300, 15),
    "short_words": literal_patterns.word_list(2, 200, 3),
    "caseless_words": literal_patterns.word_list(3, 150, 7, flags="i"),
    "russian_words": literal_patterns.word_list(4, 100, 5, "абвгдежос", flags="i"),
}


def expected(spec, text):
    return oracle.expected(spec, text, pcre2.spans)


def assert_exact_everywhere(splitter, text):
    results = expected(splitter.spec, text)
    for isa in native.instruction_sets_with_emulation():
        with native.using(isa):
            assert_same(splitter.results(text), results, text, splitter, isa)
    rng = random.Random(len(text))
    for operation in native.OPERATIONS:
        cuts = sorted(rng.choices(range(len(text) + 1), k=len(text) // 200 + 2))
        stream = NativeStream(splitter, operation)
        chunks = (text[a:b] for a, b in itertools.pairwise([0, *cuts, len(text)]))
        found = [item for chunk in chunks for item in stream.feed(chunk)] + stream.finish()
        assert_same_items(found, getattr(results, operation), text, splitter, "stream", operation)
    return len(results.findall)


def texts_for(part):
    long = literal_patterns.sparse_text(part, 1, 30_000)
    return [long, *(long[-size:] for size in (1, 9, 63, 64, 65, 130)), long[:70], b""]


@functools.cache
def built_kinds():
    specs = (native.spec(part.pattern, engine="backtrack") for part in KINDS.values())
    return dict(zip(KINDS, native.build(specs), strict=True))


def test_each_kind_of_prefilter():
    built = built_kinds().values()
    prefilters = [
        choose_filter(splitter.plan.parts[0].pattern.root).prefilters for splitter in built
    ]
    assert all(prefilters)
    everyone = list(itertools.chain(*prefilters))
    assert len({prefilter.grams.shape.stride for prefilter in everyone if prefilter.grams}) > 1
    coarse = {
        p.value for f in everyone for p in f.probes if sorted(p.by_high) == [0] * 8 + [255] * 8
    }
    assert 0 in coarse
    assert len(coarse) > 1
    assert any(prefilter.run > 1 for prefilter in everyone)
    assert any(prefilter.needles[0].is_rare_spelling for prefilter in everyone)
    for splitter, part in zip(built, KINDS.values(), strict=True):
        assert sum(assert_exact_everywhere(splitter, text) for text in texts_for(part)) > 10


def test_a_text_beyond_the_caches():
    """From 16 MiB on, AVX-512 probes with other loads. Needles lie at every offset in a line."""
    rng = random.Random(0)
    for name in ("behind", "names", "run", "wide_digits", "wide_names"):
        splitter = built_kinds()[name]
        busy = "".join(KINDS[name].spell() + "." * rng.randrange(200) for _ in range(400)).encode()
        gap = b"." * (17 << 19)
        found = expected(splitter.spec, busy + b".").findall
        assert len(found) > 100
        period = len(busy + gap)
        wanted = [(a + n * period, b + n * period) for n in range(3) for a, b in found]
        text = gap.join([busy] * 3)
        for isa in native.instruction_sets_with_emulation()[-2:]:
            with native.using(isa):
                assert splitter.findall(text) == wanted, (name, isa)


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_random_patterns(seed):
    parts = [literal_patterns.pattern(seed * 100 + number) for number in range(30)]
    behaviors = itertools.cycle(["isolated", "removed", "merged_with_next", "characters"])
    specs = [
        native.spec(part.pattern, engine="backtrack", behavior=behavior, invert=number % 3 == 2)
        for number, (part, behavior) in enumerate(zip(parts, behaviors, strict=False))
    ]
    matching = 0
    for splitter, part in zip(native.build(specs), parts, strict=True):
        matching += sum(assert_exact_everywhere(splitter, text) for text in texts_for(part)) > 0
    assert matching > len(parts) / 2


RULES = written(
    r"\bghp_\w{4}|(?i:secret).{0,9}=\d|[a-z.]+\.shop\b|(?<=id:)\d+|<[\s\S]*?/Q>|[0-9a-f]{24}|ghp",
    *("ghp_ab12", "ghp_a", "\u017fECRET 中=1", "a.b" * 200 + ".shop", "id:42", "</Q>", "0f" * 14),
)


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_rules_behind_gates(seed):
    parts = [RULES, *(literal_patterns.rule_set(2 * seed + odd, 18 + 52 * odd) for odd in (0, 1))]
    specs = [native.spec(part.pattern, engine="backtrack") for part in parts]
    splitters = [*native.build(specs[:1]), *native.interpret(specs[1:])]
    for splitter, part in zip(splitters, parts, strict=True):
        assert choose_filter(splitter.plan.parts[0].pattern.root).gates_by_byte
        dense = "".join(part.spell() for _ in range(60)).encode()
        sparse = literal_patterns.sparse_text(part, seed, 30_000 if part is RULES else 5000)
        texts = [dense, sparse, sparse[-70:], b""]
        assert sum(assert_exact_everywhere(splitter, text) for text in texts) > 20


def test_a_matcher_with_gates():
    (matcher,) = matchers.build([f"({RULES.pattern})"])
    text = literal_patterns.sparse_text(RULES, 2, 1000).decode(errors="ignore")
    for mode, position in itertools.product(("search", "match"), range(0, len(text), 7)):
        wanted = matchers.pcre2_find(matcher.pattern, mode, text, position)
        assert matcher.find(mode, text, position) == wanted, (mode, position)


def test_search_from_any_position():
    names = ("inner", "line_start", "behind", "wide_digits", "far_and_near")
    for name, matcher in zip(names, matchers.build([KINDS[n].pattern for n in names]), strict=True):
        text = literal_patterns.sparse_text(KINDS[name], 2, 3000).decode(errors="ignore")
        for position in range(0, len(text), 37):
            wanted = matchers.pcre2_find(matcher.pattern, "search", text, position)
            assert matcher.find("search", text, position) == wanted, (name, position)


@functools.cache
def searchers():
    specs = [native.spec(r"Qu+x\b"), native.spec(r"a[^\n]*z|Qu+x\b", behavior="removed")]
    plans = [native.plan(specs[0]), native.plan(specs[1], False)]
    assert [p.engine_name for p in plans] == ["bitstream", "tables"]
    assert all(p.parts[0].searcher for p in plans)
    return native.build(plans)


@pytest.mark.parametrize(
    "text",
    [
        (b"Quux" + b"." * 300) * 900,
        b"Qux " * 9000,
        (b"Qux" + b"." * 200) * 700 + b"Qux Qu Quxx " * 9000 + b"." * 9000 + b"Qux",
        b"Qux " * 400 + b"." * 200_000 + b"a" * 3000 + b"\nQux az",
    ],
    ids=["sparse", "dense", "turns dense", "turns quadratic"],
)
def test_the_automaton_takes_over(text):
    for splitter in searchers():
        assert assert_exact_everywhere(splitter, text) > 400
        assert splitter.parallel_ends(text, 2)[1] == expected(splitter.spec, text).ends


@pytest.mark.parametrize("engine", ["auto", "backtrack"])
def test_false_hits_take_linear_time(engine):
    """Going back over the text after each hit would take many minutes."""
    patterns = (r"[a-z@]+@@x\d", r"\w+ing\b|Q\d", r"(?s)<.*@=", RULES.pattern)
    texts = (b"a@@x" * 200_000, b"ingingx" * 120_000, b"@=" * 400_000, b".shopx" * 130_000)
    built = native.build(native.spec(pattern, engine=engine) for pattern in patterns)
    for splitter, text in zip(built, texts, strict=True):
        assert splitter.findall(text) == []
