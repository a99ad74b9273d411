"""--last-release pairs each of our calls with its twin. The seconds here are made up."""

import re
import subprocess
import sys
from functools import partial
from types import SimpleNamespace
from unittest import mock

import pytest

from support import shared

sys.path.append(str(shared.REPOSITORY))

from bench import BenchError, checkout, last_release, native, timing


class Call:
    def __init__(self, cost):
        self.cost = cost

    def seconds(self, size):
        return self.cost * size


def test_only_our_calls_race_and_a_slower_one_is_under_1(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(native, "_load", lambda _: mock.Mock())
    earlier = native.Module(checkout.Checkout(tmp_path / "abc1234", ""), tmp_path, "part")
    module = native.Module(checkout.TODAY, tmp_path, "part", earlier)

    def run(options, module):
        def made(now, then):
            return module.paired(lambda each: now if each is module else then)

        runs = {
            "slower": partial(made(Call(2), Call(1)).seconds, 3),
            "new": partial(made(Call(1), None).seconds, 3),
            "rival": pytest.fail,
        }
        timing.best_seconds(runs, options.rounds, ("gpt2", "english"))
        nested = partial(sum, made([1], [8]))
        timing.median_seconds({("faster", 2): partial(lambda f: f(), nested)}, options.rounds)
        print("the part's own table")

    monkeypatch.setitem(last_release.PARTS, "part", SimpleNamespace(run=run))
    last_release.race("part", SimpleNamespace(rounds=2), module)
    output = capsys.readouterr().out
    assert re.findall(r"^\| (.*?) +\| +([\d,.]+) \| +([\d.]+)x", output, re.MULTILINE) == [
        ("gpt2, english, slower", "6,000.000", "0.50"),
        ("faster, 2", "1,000.000", "8.00"),
    ]
    assert "2.00x abc1234 on the geometric mean, and 0.50x at worst" in output
    assert "own table" not in output
    assert timing.best_seconds({"after": lambda: 5.0}, 1) == {"after": 5.0}


def test_the_last_release_is_imported_beside_this_one(tmp_path):
    command = ["git", "-C", shared.REPOSITORY, "cat-file", "-e", checkout.LAST_RELEASE]
    try:
        subprocess.run(command, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs git and the history")
    release = checkout.earlier(checkout.LAST_RELEASE, tmp_path)
    assert native.run([*release.command(), "--version"]).split()[-1] == "0.2.0"
    assert '#define PCRE_TO_CPP_VERSION "0.2.0"' in release.python().generate("a+")
    assert "0.2.0" not in checkout.TODAY.python().__version__
    with pytest.raises(BenchError, match="has no package"):
        checkout.earlier(checkout.LAST_RELEASE, tmp_path, installed=tmp_path)


def test_an_unknown_commit_is_named(tmp_path):
    with pytest.raises(BenchError, match="no-such-commit"):
        checkout.earlier("no-such-commit", tmp_path)
