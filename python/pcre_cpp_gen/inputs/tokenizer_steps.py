"""What each type of pre-tokenizer step does, as stages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..errors import printable
from ..spec import Behavior, Dialect, Stage
from .checking import errors_at, parse_quietly
from .json_file import Members, Value
from .options import suggestion
from .text_file import Place
from .tokenizer_text import UNICODE_VERSION, Group, PlainText, escaped

# What ByteLevel runs when use_regex is set.
_BYTE_LEVEL_PATTERN = r"'s|'t|'re|'ve|'m|'ll|'d| ?\p{L}+| ?\p{N}+| ?[^\s\p{L}\p{N}]+|\s+(?!\S)|\s+"

_BEHAVIORS = {
    "Isolated": Behavior.ISOLATED,
    "Removed": Behavior.REMOVED,
    "MergedWithPrevious": Behavior.MERGED_WITH_PREVIOUS,
    "MergedWithNext": Behavior.MERGED_WITH_NEXT,
    "Contiguous": Behavior.CONTIGUOUS,
}
_PREPEND_SCHEMES = ("always", "first", "never")


@dataclass(frozen=True)
class Rewrite:
    """A change to the text that a step makes before it cuts, as instructions for the caller."""

    cause: str
    of_text: str
    of_pieces: str | None
    """None if the step's own cuts depend on the change."""


@dataclass(frozen=True)
class Step:
    name: str
    place: Place
    stages: tuple[Stage, ...] = ()
    rewrite: Rewrite | None = None
    maps_bytes: bool = False


def read_step(members: Members, text: PlainText) -> Step:
    if "type" not in members.values:
        members.allow_only({"type", *(key for _, keys in _TYPES.values() for key in keys)})
    kind = members.required("type")
    name = kind.string()
    if name not in _TYPES:
        raise kind.place.error(
            f'the pre-tokenizer step "{printable(name)}" is not supported',
            suggestion(name, [*_TYPES, "Sequence"]),
        )
    read, keys = _TYPES[name]
    members.allow_only(("type", *keys))
    return read(Step(name, members.place), members, text)


def _stage(pattern: str, behavior: Behavior = Behavior.ISOLATED, invert: bool = False) -> Stage:
    return Stage(pattern, Dialect.ONIGURUMA, behavior, invert)


def _keeping_only(pattern: str) -> Stage:
    return _stage(pattern, Behavior.REMOVED, invert=True)


def _split(step: Step, members: Members, text: PlainText) -> Step:
    source = members.required("pattern").members()
    source.allow_only(("Regex", "String"))
    if len(source.values) != 1:
        raise source.place.error('"pattern" must have one key, "Regex" or "String"')
    if regex := source.values.get("Regex"):
        pattern = regex.pattern()
        with errors_at(regex.place):
            parse_quietly(_stage(pattern), UNICODE_VERSION)
        pattern = text.regex(pattern)
    else:
        pattern = text.literal(source.required("String").string())
    stage = _stage(pattern, _behavior(members.required("behavior")), members.get("invert", False))
    return replace(step, stages=(stage,))


def _byte_level(step: Step, members: Members, text: PlainText) -> Step:
    step = replace(step, maps_bytes=True)
    if members.get("use_regex", True):
        step = replace(step, stages=(_stage(text.regex(_BYTE_LEVEL_PATTERN)),))
    if not members.required("add_prefix_space").expect(bool):
        return step
    rewrite = Rewrite(
        "ByteLevel with add_prefix_space",
        "put a space before a text that is not empty and does not start with one",
        None if step.stages else "put a space before each piece that does not start with one",
    )
    return replace(step, rewrite=rewrite)


def _metaspace(step: Step, members: Members, text: PlainText) -> Step:
    mark = _one_character(members.required("replacement"))
    scheme = "always" if members.get("add_prefix_space", True) else "never"
    if given := members.optional("prepend_scheme"):
        scheme = given.string()
        if scheme not in _PREPEND_SCHEMES:
            cause = f'unknown prepend_scheme "{printable(scheme)}"'
            raise given.place.error(cause, suggestion(scheme, _PREPEND_SCHEMES))
    shown = f'"{printable(mark)}" (U+{ord(mark):04X})'
    of_text = of_pieces = f"replace each space with {shown}"
    if scheme != "never":
        pieces = "each piece that" if scheme == "always" else "the piece at offset 0 if it"
        of_text += ", then put that before a text that is not empty and does not start with it"
        of_pieces += f", then put that before {pieces} does not start with it"
    if members.get("split", True):
        marks = text.regex(f"[ {escaped(mark)}]")
        step = replace(step, stages=(_stage(marks, Behavior.MERGED_WITH_NEXT),))
    return replace(step, rewrite=Rewrite("Metaspace", of_text, of_pieces))


def _digits(step: Step, members: Members, text: PlainText) -> Step:
    repeat = "" if members.required("individual_digits").expect(bool) else "+"
    return replace(step, stages=(_stage(f"[{text.group(Group.NUMERIC)}]{repeat}"),))


def _punctuation(step: Step, members: Members, text: PlainText) -> Step:
    given = members.optional("behavior")
    behavior = _behavior(given) if given else Behavior.ISOLATED
    return replace(step, stages=(_stage(f"[{text.group(Group.PUNCTUATION)}]", behavior),))


def _whitespace(step: Step, members: Members, text: PlainText) -> Step:
    word, space = text.group(Group.WORD), text.group(Group.SPACE)
    # This step alone runs on Rust's regex, whose \w is not Oniguruma's.
    stage = replace(_keeping_only(f"[{word}]+|[^{word}{space}]+"), dialect=Dialect.TIKTOKEN)
    return replace(step, stages=(stage,))


def _whitespace_split(step: Step, members: Members, text: PlainText) -> Step:
    space = text.group(Group.SPACE)
    return replace(step, stages=(_keeping_only(f"[^{space}]+"),) if space else ())


def _bert(step: Step, members: Members, text: PlainText) -> Step:
    punctuation, space = text.group(Group.PUNCTUATION), text.group(Group.SPACE)
    return replace(step, stages=(_keeping_only(f"[{punctuation}]|[^{punctuation}{space}]+"),))


def _char_delimiter_split(step: Step, members: Members, text: PlainText) -> Step:
    delimiter = text.literal(_one_character(members.required("delimiter")))
    return replace(step, stages=(_stage(delimiter, Behavior.REMOVED),))


def _behavior(value: Value) -> Behavior:
    name = value.string()
    if name not in _BEHAVIORS:
        cause = f'unknown behavior "{printable(name)}"'
        raise value.place.error(cause, suggestion(name, _BEHAVIORS))
    return _BEHAVIORS[name]


def _one_character(value: Value) -> str:
    if len(value.string()) != 1:
        raise value.place.error(f"{value.label} must be one character")
    return value.string()


_Reader = Callable[[Step, Members, PlainText], Step]

_TYPES: dict[str, tuple[_Reader, tuple[str, ...]]] = {
    "BertPreTokenizer": (_bert, ()),
    "ByteLevel": (_byte_level, ("add_prefix_space", "trim_offsets", "use_regex")),
    "CharDelimiterSplit": (_char_delimiter_split, ("delimiter",)),
    "Digits": (_digits, ("individual_digits",)),
    "Metaspace": (
        _metaspace,
        ("replacement", "str_rep", "add_prefix_space", "prepend_scheme", "split"),
    ),
    "Punctuation": (_punctuation, ("behavior",)),
    "Split": (_split, ("pattern", "behavior", "invert")),
    "Whitespace": (_whitespace, ()),
    "WhitespaceSplit": (_whitespace_split, ()),
}
