"""What users stored with an earlier release still opens."""

import json
from pathlib import Path

import regex

from support.package import needs_native, run_python

pytestmark = needs_native

PICKLE = Path(__file__).with_name("release_0_1.pickle")
"""A dict of splitters, as release 0.1 wrote it."""

TEXT = "It's 1815, né"
USE = f"""
import json, pickle
found = pickle.load(open({str(PICKLE)!r}, "rb"))
year = found["matcher"].search({TEXT!r})["year"]
print(json.dumps([year, {{k: [s.name, s.patterns, s.split({TEXT!r})] for k, s in found.items()}}]))
"""


def test_pickles_of_release_0_1():
    outcome = run_python(USE)
    assert outcome.status == 0, outcome.err
    year, found = json.loads(outcome.out)
    assert year == "1815"
    assert found["chain"] == ["digits", [r"\S+", r"\d"], regex.findall(r"\d", TEXT)]
    assert found["falcon"][2] == ["It", "'", "s", " ", "181", "5", ",", " né"]
    for preset in ("gpt2", "jais2"):
        name, (pattern,), pieces = found[preset]
        assert (name, pieces) == (preset, regex.findall(pattern, TEXT))
