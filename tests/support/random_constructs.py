"""Seeded random patterns that are dense in verbs, calls, `\\K` and the other rare constructs."""

# ruff: noqa: SIM905

import random

ALPHABET = "aaabbbcé1٣α"

_CHARACTERS = ("a", "a", "a", "b", "b", "c", "é", ".", ".", "[ab]", "[^a]", r"\w", r"\d")
_COUNTS = ("*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{2,}")
_GROUPS = "( ( ( (?: (?: (?> (?= (?!".split()

KINDS = {
    # Items, and further openers of groups.
    "skip": ("(*SKIP) (*SKIP)(*F) (*SKIP)(*F) (*COMMIT) (*ACCEPT) (*F) \\K", ""),
    "verbs": ("(*SKIP) (*COMMIT) (*PRUNE) (*ACCEPT) (*F) (*:m) (*:m) (*SKIP:m) (*SKIP:m)", "(?<="),
    "then": ("(*THEN) (*THEN) (*THEN) (*PRUNE) (*F)", "(?: (?: (?(?=a)"),
    "calls": (r"(?1) (?1) (?2) (?-1) (?R) \g<1> \1 \2 \K", "( ( ( (?| (?(R) (?(R1) (?(1) (?<="),
    "calls_with_verbs": ("(?1) (?1) (?2) (?R) (*ACCEPT) (*PRUNE) (*SKIP) (*COMMIT)", "( ( ("),
    "lookbehind": (r"a* \w+ .*? \b ^ $", "(?<= (?<= (?<= (?<!"),
    "foreign": (r"\g<1> \g<1> \g<2> \g<0> \1 \K (*FAIL) .*", "( ( ( (?<= (?<!"),
    "groups": (r"\1 \1 \2 \K", "( ( (?| (?| (?* (?* (?<* (*sr: (*asr:"),
}

_ODD_PREFIXES = """
    (*CR) (*LF) (*CRLF) (*CRLF) (*ANYCRLF) (*ANY) (*NUL) (*BSR_ANYCRLF) (*UTF) (*UCP) (*NO_JIT)
    (*NOTEMPTY_ATSTART) (*CASELESS_RESTRICT) (*LIMIT_MATCH=99999) (?m) (?m) (?x) (?i) (?i)
""".split()
_ODD_ITEMS = [
    *r"""
    . . ^ ^ $ $ \Z \N \R \s \S \w \W \d \b \B \K [^a] [\t-\f] a k s é \n # (?a) (?aD) (?aS) (?aW)
    (?aP) (?aT) (?-a) (?-aP) (?r) (?^) (?^i) [[:alpha:]] [[:^digit:]] [[:upper:]] [[:word:]] [k-s]
    [[:punct:]] [[:space:]] [[:<:]]a (?<n>.) (?|(a)|(.)) (?|(?<n>a)|(?<n>k)) (?&n) (?P>n) \g'1'
    (?+1) (?(R&n)a|k) (?(R)a) (*F) (*FAIL:x) (*:x) (*MARK:) | * + ?
    """.split(),
    *(r"\g{ n }", r"\k{ n }", r"\g{ 1 }"),
]
_ODD_OPERANDS = r"\d \w \pL \n \b \cA [ak] [^a] [a-s] [:alpha:] [:^lower:] [[:digit:]] a \R".split()

ODD_ALPHABET = "aaksS\r\r\n\n\x0b\x85\0 1٣é!\u212aſ"


def patterns(seed, count, kind):
    """Some are invalid. Each has at least one item of its kind."""
    rng = random.Random(seed)
    items, openers = (entry.split() for entry in KINDS[kind])
    found = {}
    while len(found) < count:
        pattern = _alternatives(rng, items, _GROUPS + openers, 2)
        if "1" in pattern and rng.random() < 0.7:
            group = _alternatives(rng, items, _GROUPS + openers, 1)
            pattern = f"({rng.choice(_CHARACTERS)}{group}){pattern}"
        if len(pattern) <= 70 and any(item in pattern for item in items):
            found[pattern] = None
    return list(found)


def odd_patterns(seed, count):
    """Options, flags and extended classes, many of them invalid."""
    rng = random.Random(seed)

    def item():
        return f"(?[{_odd_sum(rng, 2)}])" if rng.random() < 0.1 else rng.choice(_ODD_ITEMS)

    def pattern():
        prefixes = sorted(rng.choices(_ODD_PREFIXES, k=rng.randint(0, 2)))
        return "".join(prefixes + [item() for _ in range(rng.randint(1, 4))])

    return list(dict.fromkeys(pattern() for _ in range(count)))


def _alternatives(rng, items, openers, depth):
    def item():
        roll = rng.random()
        if roll < 0.25:
            atom = rng.choice(items)
            if atom.startswith(("(*", r"\K")):
                return atom
        elif roll < 0.55 and depth > 0:
            atom = f"{rng.choice(openers)}{_alternatives(rng, items, openers, depth - 1)})"
        else:
            atom = rng.choice(_CHARACTERS)
        if rng.random() < 0.65:
            return atom
        return atom + rng.choice(_COUNTS) + rng.choice(("", "", "", "?", "+"))

    def sequence():
        return "".join(item() for _ in range(rng.choice((1, 2, 2, 3, 3, 4))))

    return "|".join(sequence() for _ in range(rng.choice((1, 1, 2, 2, 3))))


def _odd_sum(rng, depth):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice(("", "", "!", " ", "! !")) + rng.choice(_ODD_OPERANDS)
    operator = rng.choice(("&", "&", "+", "|", " - ", "^", "&&", ""))
    both = _odd_sum(rng, depth - 1) + operator + _odd_sum(rng, depth - 1)
    return rng.choice(("{}", "{}", "({})", "!( {} )")).format(both)
