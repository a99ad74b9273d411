"""The pre-tokenizer of a Hugging Face tokenizer.json, as tokenizers 0.22.2 runs it.

A splitter never rewrites text, but some steps do. The caller can make up for a rewrite that comes
before every cut or after every cut, and a note says how. One between two cuts is refused.
"""

from __future__ import annotations

import gc
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError, printable
from ..spec import Dialect, SplitterSpec, Stage
from .json_file import Members, Value, read_json_object
from .options import suggestion
from .text_file import StrPath
from .tokenizer_steps import Step, read_step
from .tokenizer_text import UNICODE_VERSION, ByteMappedText, PlainText

_FILE_KEYS = (
    *("version", "truncation", "padding", "added_tokens"),
    *("normalizer", "pre_tokenizer", "post_processor", "decoder", "model"),
)
_WHOLE_TEXT = Stage(r"[\s\S]+", Dialect.ONIGURUMA)
_LONGEST_SETTING = 200


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Each merge is a list, and the cycle collector would walk them all again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_tokenizer_json(name: str, path: StrPath) -> SplitterSpec:
    """The file may also hold just the value of "pre_tokenizer"."""
    root = read_json_object(path)
    notes = []
    pre_tokenizer: Members | None = root
    if "type" not in root.values:
        _check_file_keys(root)
        value = root.optional("pre_tokenizer")
        pre_tokenizer = value.members() if value else None
        if (normalizer := root.optional("normalizer")) and (note := _normalizer_note(normalizer)):
            notes.append(note)

    chain = _Chain()
    for members in _flattened(pre_tokenizer, "pretokenizers") if pre_tokenizer else ():
        chain.add(members)
    stages = tuple(chain.stages) or (_WHOLE_TEXT,)
    origin = ("--tokenizer-json", os.path.basename(path))
    return SplitterSpec(name, stages, UNICODE_VERSION, notes=(*notes, *chain.notes), origin=origin)


def _check_file_keys(root: Members) -> None:
    if "pre_tokenizer" in root.values:
        for name, key in root.keys.items():
            if name not in _FILE_KEYS:
                cause = f'the unknown key "{printable(name)}" is ignored'
                key.place.warn(cause, suggestion(name, _FILE_KEYS))
    elif "tokenizer_class" in root.values:
        raise root.place.error("this is a tokenizer_config.json", "give its tokenizer.json")
    else:
        root.allow_only(_FILE_KEYS)
        if "model" not in root.values:
            root.required("pre_tokenizer")


def _flattened(root: Members, list_key: str) -> Iterator[Members]:
    """The steps in order, out of any nest of sequences."""
    pending = [root]
    while pending:
        step = pending.pop()
        if step.get("type", "") == "Sequence":
            step.allow_only(("type", list_key))
            pending += reversed([item.members() for item in step.required(list_key).items()])
        else:
            yield step


def _normalizer_note(normalizer: Value) -> str | None:
    steps = [_describe(step) for step in _flattened(normalizer.members(), "normalizers")]
    if not steps:
        return None
    return (
        "the tokenizer has a normalizer, and a splitter never rewrites text. "
        f"Apply it to the text first: {', then '.join(steps)}"
    )


def _describe(normalizer: Members) -> str:
    settings = []
    for key, value in normalizer.values.items():
        if key != "type":
            shown = json.dumps(value.content, ensure_ascii=False)
            settings.append(f"{key}={shown if len(shown) <= _LONGEST_SETTING else '...'}")
    name = normalizer.get("type", "a normalizer without a type")
    return printable(f"{name}({', '.join(settings)})" if settings else name)


class _Chain:
    def __init__(self) -> None:
        self.stages: list[Stage] = []
        self.notes: list[str] = []
        self._byte_mappings = 0
        self._left_for_last: Step | None = None

    def add(self, members: Members) -> None:
        text = ByteMappedText() if self._byte_mappings else PlainText()
        step = read_step(members, text)
        if self._left_for_last and (step.stages or step.rewrite):
            raise _between_cuts(self._left_for_last)
        if self._byte_mappings and (step.rewrite or (step.stages and self._byte_mappings > 1)):
            raise members.place.error(
                f"the step {step.name} works on text that ByteLevel has rewritten, in a way that "
                "a splitter cannot follow"
            )
        if step.rewrite:
            self._add_rewrite(step)
        if text.difference:
            self.notes.append(
                f"the step {step.name} comes after ByteLevel, so tokenizers runs it on byte-mapped "
                f"text, and the pieces can differ from this splitter's: {text.difference}"
            )
        self.stages += step.stages
        self._byte_mappings += step.maps_bytes

    def _add_rewrite(self, step: Step) -> None:
        assert step.rewrite
        if not self.stages:
            task = f"Before splitting, {step.rewrite.of_text}"
        elif step.rewrite.of_pieces:
            task = f"After splitting, {step.rewrite.of_pieces}"
            self._left_for_last = step
        else:
            raise _between_cuts(step)
        self.notes.append(
            f"{step.rewrite.cause} rewrites text, which a splitter never does. {task}"
        )


def _between_cuts(step: Step) -> InputError:
    assert step.rewrite
    return step.place.error(
        f"{step.rewrite.cause} rewrites the pieces of earlier steps before they are cut again, "
        "and a splitter never rewrites text",
        "make one splitter of the steps before it and one of the rest, and rewrite in between",
    )
