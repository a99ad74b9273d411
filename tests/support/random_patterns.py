"""Seeded random patterns that PCRE2 and `regex` both accept, and texts that exercise them.

Both draw on a few characters of every UTF-8 length, so that matches and near misses are common.
`odd_patterns` are another kind: rare spellings of every dialect, many of them invalid.
"""

# ruff: noqa: SIM905

import random

ALPHABET = "aaabbbcA1 \né中😀"

_LITERALS = ("a", "a", "a", "b", "b", "c", "A", "1", " ", r"\n", "é", "中", "😀")
_SETS = (
    *(".", "[ab]", "[^a]", "[a-c]", r"[^b\s]", "[aé中]", r"[^\n中]"),
    *(r"\d", r"\s", r"\S", r"\w", r"\W", r"\p{L}", r"\p{Ll}", r"\P{L}"),
)
_ANCHORS = ("^", "$", r"\A", r"\z", r"\b", r"\B", "(?m:^)", "(?m:$)")
_COUNTS = ("*", "*", "+", "+", "?", "?", "{2}", "{2,}", "{0,2}", "{1,3}", "{2,3}")

ODD_ALPHABET = "aaaabbbssABSk18 \n\n\r\t-]&{,}#_\x01ßſé\u212a"

_ODD_ESCAPES = r"""
    \d \D \s \S \w \W \h \H \v \V \n \r \t \e \a \f \b \0 \01 \141 \18 \8 \o{141} \x61 \x1 \x{e9}
    \xe9 \cA \ca \cj \- \] \# \& \_ \é \Qa\E \Q]-\E \Q\E \E \pL \PL \p{Lu} \P{Ll} \p{^L} \P{^N}
    \p{L&} \p{Latin} \p{sc=Latn} \p{Alpha} \p{Any} \N{U+61} \N \R \A \k \g \< \>
""".split()
_ODD_ATOMS = (
    *_ODD_ESCAPES,
    *"ASk1 \n\t#-]}{,&.^$ßſé",
    *("ss", " ", "^", "$", ".", "#a\n", "(?#a)", "()", "(a)", "(a)", "(?<n>a|b)", "(b)?"),
    *r"\B \Z \z \G \1 \1 \1 \2 \g1 \g{-1} \k<n> \k'n' \k{n} \k<1> \k<-1> (?P=n) [[:<:]]".split(),
    *"(?i) (?i) (?m) (?s) (?x) (?x) (?xx) (?-i) (?-x) (?U) (?n) (?J) (?^) (?) (?i-s) (?ix)".split(),
)
_ODD_MEMBERS = (
    *_ODD_ESCAPES,
    *"aabbsSk1 ^[]&#:.ß-------",
    *("a-c", "A-Z", "&&", "&&", "&&", "--", "~~", "[ab]", "[^a]", "[^s]", "[a-z]"),
    *"[:alpha:] [:^alpha:] [:upper:] [:^lower:] [:punct:] [:space:] [:word:] [:x:] [.a.]".split(),
)
_ODD_OPENERS = """
    ( ( ( (?: (?: (?> (?= (?! (?<= (?<! (?i: (?i: (?-i: (?m: (?s: (?x: (?x: (?U: (?<n> (?'n' (?P<n>
    (?(1) (?(1)a| (?(<n>) (?(n) (?(-1) (?(?=a) (?(?<!a) (?(?!(a)) (?(DEFINE) (*pla: (*atomic:
""".split()
_ODD_COUNTS = (*"***+++???", *"{0} {1} {2} {1,} {0,1} {1,2} {2,1} {,2} {,} {} {1".split(), "{1, 2}")


def patterns(seed, count, *, captures=False, backreferences=False, depth=3):
    """`count` different patterns. `backreferences` also brings captures and conditionals."""
    rng = random.Random(seed)
    found = {}
    while len(found) < count:
        pattern = _Writer(rng, captures or backreferences, backreferences).alternatives(depth)
        if 2 <= len(pattern) <= 30 * depth:
            found[pattern] = None
    return list(found)


def odd_patterns(seed, count):
    rng = random.Random(seed)
    return list(dict.fromkeys(_odd_sequence(rng, 2) for _ in range(count)))


def texts(seed, count, *, longest=12, alphabet=ALPHABET):
    """The empty text, and random ones, each over a few characters and often with runs."""
    rng = random.Random(seed)
    found = [""]
    while len(found) < count:
        characters = rng.choices(alphabet, k=rng.randint(2, 7))
        size = rng.randint(1, longest)
        runs = (rng.choice(characters) * rng.choice((1, 1, 1, 1, 2, 4)) for _ in range(size))
        found.append("".join(runs)[:size])
    return found


def _odd_sequence(rng, depth):
    parts = []
    for _ in range(rng.choice((1, 1, 2, 2, 3, 4))):
        roll = rng.random()
        if roll < 0.2:
            members = "".join(rng.choices(_ODD_MEMBERS, k=rng.randint(1, 4)))
            parts.append(f"[{rng.choice(('', '', '^'))}{members}]")
        elif roll < 0.45 and depth > 0:
            parts.append(f"{rng.choice(_ODD_OPENERS)}{_odd_sequence(rng, depth - 1)})")
        else:
            parts.append(rng.choice(_ODD_ATOMS if roll < 0.75 else "aabbs||"))
        if rng.random() < 0.3:
            parts.append(rng.choice(_ODD_COUNTS) + rng.choice(("", "", "", "?", "+")))
    return "".join(parts)


class _Writer:
    def __init__(self, rng, captures, backreferences):
        self.rng = rng
        self.captures = captures
        self.backreferences = backreferences
        self.opened_groups = 0
        self.closed_groups = []

    def alternatives(self, depth):
        return "|".join(self.sequence(depth) for _ in range(self.rng.choice((1, 1, 2, 2, 3))))

    def sequence(self, depth):
        length = self.rng.choices((0, 1, 2, 3, 4), (1, 10, 10, 5, 1))[0]
        return "".join(self.item(depth) for _ in range(length))

    def item(self, depth):
        roll = self.rng.random()
        if roll < 0.06:
            return self.rng.choice(_ANCHORS)
        if roll < 0.18 and depth > 0:
            return self.lookaround(depth)
        if self.backreferences and self.closed_groups and roll < 0.45:
            atom = self.reference(depth)
        elif roll < 0.45 and depth > 0:
            atom = self.group(depth)
        else:
            atom = self.character()
        if self.rng.random() < 0.5:
            return atom
        return atom + self.rng.choice(_COUNTS) + self.rng.choice(("", "", "", "?", "+"))

    def character(self):
        return self.rng.choice(_LITERALS if self.rng.random() < 0.6 else _SETS)

    def group(self, depth):
        if self.captures and self.rng.random() < 0.7:
            self.opened_groups += 1
            number = self.opened_groups
            body = self.alternatives(depth - 1)
            self.closed_groups.append(number)
            return f"({body})"
        opening = self.rng.choice(("(?:", "(?:", "(?:", "(?:", "(?>", "(?>", "(?i:", "(?s:"))
        return f"{opening}{self.alternatives(depth - 1)})"

    def lookaround(self, depth):
        if self.rng.random() < 0.6:
            return f"{self.rng.choice(('(?=', '(?!'))}{self.alternatives(depth - 1)})"
        # Each alternative has one length, which is all that PCRE2 10.42 allows.
        body = "|".join(self.fixed_length(depth) for _ in range(self.rng.choice((1, 1, 2))))
        return f"{self.rng.choice(('(?<=', '(?<!'))}{body})"

    def fixed_length(self, depth):
        parts = [self.character() for _ in range(self.rng.choice((1, 1, 2, 3)))]
        roll = self.rng.random()
        if roll < 0.2:
            nested = roll < 0.1 and depth > 1
            assertion = self.lookaround(depth - 1) if nested else self.rng.choice(_ANCHORS)
            parts.append(assertion)
            self.rng.shuffle(parts)
        return "".join(parts)

    def reference(self, depth):
        number = self.rng.choice(self.closed_groups)
        if self.rng.random() < 0.6 or depth == 0:
            return f"(?:\\{number})"
        condition = f"({number})" if self.rng.random() < 0.7 else self.lookaround(1)
        return f"(?{condition}{self.sequence(depth - 1)}|{self.sequence(depth - 1)})"
