"""Real tokenizer files, compiled, against tokenizers 0.22.2.

The tests read a sample of each corpus. With PCRE_TO_CPP_WHOLE_CORPORA=1 they read all of it, and
every code point too.
"""

import functools
import json
import os
import random

import pytest

from pcre_cpp_gen.inputs import presets
from support import pretokens, shared
from support.pretokens import Oracle, assert_same_items, pretokenize
from support.random_tokenizers import random_texts, with_each_character

WHOLE = os.environ.get("PCRE_TO_CPP_WHOLE_CORPORA")
NAMES = sorted(path.stem for path in shared.DATA.glob("tokenizers/*.json")) or ["gpt2"]


def content_of(name):
    return json.loads(shared.path(f"tokenizers/{name}.json").read_bytes())


@functools.cache
def built():
    specs = {name: pretokens.spec_of(shared.path(f"tokenizers/{name}.json")) for name in NAMES}
    specs |= {f"preset {name}": presets()[name].spec for name in ("falcon", "falcon3")}
    return dict(zip(specs, pretokens.build_specs(specs.values()), strict=True))


def assert_as_tokenizers(splitter, content):
    oracle, rng = Oracle(content), random.Random(0)
    texts = [*shared.samples(), *random_texts(rng, content, 2000 if WHOLE else 200)]
    for text in [*texts, *(with_each_character("a?") if WHOLE else ())]:
        special = rng.random() < 0.7
        assert_same_items(pretokenize(splitter, text, special), oracle(text, special), text)


@pytest.mark.parametrize("name", NAMES)
def test_file(name):
    assert_as_tokenizers(built()[name], content_of(name))


def test_the_falcon_presets_cut_inside_characters():
    falcon = {"pre_tokenizer": content_of("falcon-7b")["pre_tokenizer"]}
    assert_as_tokenizers(built()["preset falcon"], falcon)
    reports = shared.json_lines("reported_pipelines.jsonl")
    (falcon3,) = (report for report in reports if report["source"].endswith("falcon3"))
    assert_as_tokenizers(built()["preset falcon3"], falcon3)


def test_the_reported_inputs():
    reports = shared.json_lines("reported_pipelines.jsonl")
    reports = [r for r in reports if r["kind"] != "refused syntax" and "preset" not in r]
    files = [report.get("tokenizer") or report["pre_tokenizer"] for report in reports]
    assert len(files) > 20
    for report, file, splitter in zip(reports, files, pretokens.build(files), strict=True):
        texts = {token["id"]: token["content"] for token in file.get("added_tokens", [])}
        found = [
            texts[item] if isinstance(item, int) else item.decode(errors="backslashreplace")
            for item in pretokenize(splitter, report["text"])
        ]
        # An added token is listed with the spaces that it takes.
        expected = [text if text in found else text.strip() for text in report["expected"]]
        assert found == expected, report["source"]
