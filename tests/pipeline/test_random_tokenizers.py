"""Seeded random files, compiled, against tokenizers 0.22.2."""

import os
import random
import warnings

import pytest

from pcre_cpp_gen.errors import PatternWarning
from pcre_cpp_gen.inputs import make_spec
from support.pretokens import Oracle, build_specs, pretokenize
from support.random_tokenizers import random_texts, random_tokenizer

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-1").split("-"))
ENGINES = ("auto", "auto", "auto", "backtrack")


def specs(rng, count):
    while count:
        tokenizer = random_tokenizer(rng)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PatternWarning)
            spec = make_spec("x", tokenizer_json=tokenizer, engine=rng.choice(ENGINES))
        # tokenizers would find such a token between any two bytes.
        if not any("leaves nothing" in str(warning.message) for warning in caught):
            count -= 1
            yield tokenizer, spec


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED))
def test_random_files(seed):
    rng = random.Random(seed)
    cases = list(specs(rng, 20))
    compared = 0
    for (tokenizer, _), splitter in zip(cases, build_specs(s for _, s in cases), strict=True):
        oracle = Oracle(tokenizer)
        for text in random_texts(rng, tokenizer, 300):
            special = rng.random() < 0.7
            try:
                expected = oracle(text, special)
            except BaseException as error:
                # It panics where a token with lstrip lies in the spaces that another has taken.
                if "AddedVocabulary bad split" not in str(error):
                    raise
                continue
            compared += 1
            assert pretokenize(splitter, text, special) == expected, (tokenizer, text, special)
    assert compared > 5000
