"""Seeded random tokenizers of every kind, trained by tokenizers 0.22.2 and compared with it."""

import os
import random

import pytest

from support.hugging_face import byte_level, sequence
from support.package import needs_native
from support.pretokens import added_token
from support.random_tokenizers import (
    metaspace,
    random_step,
    random_texts,
    random_tokenizer,
    replace,
)
from support.whole_tokenizers import (
    FAMILIES,
    MARKS,
    PROSE,
    SPACES_BACK,
    UNKNOWN,
    assert_alike,
    both,
    decoders,
    streamed,
    template,
    trained,
)

pytestmark = needs_native

FIRST_SEED, LAST_SEED = map(int, os.environ.get("PCRE_TO_CPP_SEEDS", "0-9").split("-"))


def random_model(rng):
    def flip():
        return rng.random() < 0.5

    bpe = {"type": "BPE", "unk_token": UNKNOWN, "fuse_unk": flip(), "ignore_merges": flip()}
    return rng.choice(
        [
            bpe,
            bpe | {"byte_fallback": True},
            bpe | {"end_of_word_suffix": "</w>"},
            bpe | {"continuing_subword_prefix": "##"},
            {"type": "WordPiece"},
            {"type": "Unigram", "byte_fallback": flip()},
            {"type": "WordLevel"},
        ]
    )


def random_processor(rng):
    trimming = {"trim_offsets": rng.random() < 0.8, "add_prefix_space": rng.random() < 0.5}
    slots = template("<s>:1 A:2 two:0", "B:1 two:3 A:0 </s>:1")
    return rng.choice(
        [
            None,
            slots,
            {"type": "BertProcessing", **MARKS},
            {"type": "RobertaProcessing", **MARKS, **trimming},
            {"type": "Sequence", "processors": [byte_level() | trimming, slots]},
        ]
    )


def random_decoder(rng):
    def flip():
        return rng.random() < 0.5

    steps = [
        *[{"type": "ByteFallback"}, {"type": "Fuse"}, byte_level(), SPACES_BACK] * 2,
        metaspace(rng.choice(["always", "never"])),
        {"type": "WordPiece", "prefix": "##", "cleanup": flip()},
        {"type": "BPEDecoder", "suffix": rng.choice(["</w>", "e"])},
        {"type": "CTC", "pad_token": "<pad>", "word_delimiter_token": "e", "cleanup": flip()},
        {"type": "Strip", "content": rng.choice(" ▁e"), "start": rng.randrange(3), "stop": 0},
        {"type": "Strip", "content": rng.choice(" ▁e"), "start": 0, "stop": rng.randrange(3)},
        replace(rng.choice(["", "ee"]), String=rng.choice(["e", "ee", "e▁", "\ufffd"])),
        replace("_", Regex=rng.choice([r"\s+", "^.", r"(.)\1"])),
    ]
    return decoders(*rng.choices(steps, k=rng.randrange(5))) if rng.random() < 0.9 else None


def compare(rng, ours, oracle, texts):
    compared = 0
    for text in texts:
        oracle.encode_special_tokens = rng.random() < 0.3
        pair = rng.choice(texts) if rng.random() < 0.3 else None
        adds, max_length = rng.random() < 0.7, rng.choice([None, None, rng.randint(5, 14)])
        try:
            expected = assert_alike(ours, oracle, text, pair, adds, max_length)
        except BaseException as error:
            # It panics where a token with lstrip lies in the spaces that another has taken.
            if "AddedVocabulary bad split" not in str(error):
                raise
            continue
        allowed = () if oracle.encode_special_tokens else "all"
        pairs = None if pair is None else [pair]
        options = {"add_special_tokens": adds, "allowed_special": allowed}
        padded = ours.encode_padded([text], pairs, max_length, **options)
        assert not expected.ids or padded["token_type_ids"].tolist() == [expected.type_ids]
        compared += 1
    assert compared > len(texts) / 2


@pytest.mark.parametrize("family", FAMILIES)
def test_the_usual_families(family):
    rng, content = random.Random(family), trained(FAMILIES[family])
    compare(rng, *both(content), [*PROSE, *random_texts(rng, content, 400)])


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED))
def test_ids_offsets_and_type_ids(seed):
    rng = random.Random(seed)
    parts = random_tokenizer(rng) | {"model": random_model(rng)}
    if seed % 3 == 0:
        marking = metaspace(rng.choice(["always", "first", "never"]), rng.random() < 0.5)
        parts["pre_tokenizer"] = sequence(*parts["pre_tokenizer"]["pretokenizers"][:1], marking)
    elif seed % 6 == 1:
        after = [random_step(rng), {"type": "Digits", "individual_digits": False}][seed % 4 // 2 :]
        parts["pre_tokenizer"] = sequence(byte_level(use_regex=True), *after)
    parts["post_processor"] = random_processor(rng)
    ours, oracle = both(content := trained(parts, [*random_texts(rng, parts, 60)]))
    # tokenizers would find a token that is normalized to nothing between any two bytes.
    tokens = (token["content"] for token in content["added_tokens"] if token["normalized"])
    if all(map(oracle.normalizer.normalize_str, tokens)):
        compare(rng, ours, oracle, [*random_texts(rng, content, 200)])


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED))
def test_decoders_and_their_streams(seed):
    rng = random.Random(seed)
    words = [UNKNOWN, "<pad>", "e", "ee", "▁", "▁▁e", "e▁", " ", "##e", "##", "e</w>", "</w>a", "."]
    words += ["'", "n't", "do not", "Ġe", "ä", "¸", "Ń", "é中", "<0x20>", "<0x65>", "<0xE2>"]
    words += ["<0x96>", "<0x81>", "<0xf0>", "<0xG0>", "a token of more than sixteen bytes"]
    model = {
        "type": "WordLevel",
        "vocab": {w: n for n, w in enumerate(words)},
        "unk_token": UNKNOWN,
    }
    flags = dict.fromkeys(["single_word", "lstrip", "rstrip", "normalized"], False)
    added = [{"id": n, "content": words[n], "special": True, **flags} for n in range(2)]
    mark = [words.index(token) for token in ("<0xE2>", "<0x96>", "<0x81>")]
    units = [*([n] for n in range(len(words))), mark, mark, [*map(words.index, "ä¸Ń")]]
    for _ in range(6):
        decoder = random_decoder(rng)
        ours, oracle = both({"added_tokens": added, "model": model, "decoder": decoder})
        for size in range(60):
            ids = [n for unit in rng.choices(rng.sample(units, 5), k=size % 15) for n in unit]
            skips = rng.random() < 0.5
            found = ours.decode(ids, skips)
            assert "".join(streamed(ours, ids, skips)) == found, (decoder, ids, skips)
            try:
                assert found == oracle.decode(ids, skips), (decoder, ids, skips)
            except BaseException as error:
                # It panics where Strip takes all of a token.
                if type(error).__name__ != "PanicException":
                    raise


@pytest.mark.parametrize("before", [SPACES_BACK, replace("B", String="A"), replace("", String=">")])
def test_runs_of_byte_tokens_of_any_length(before):
    words = [UNKNOWN, "<pad>", "▁e", "a token of more than sixteen bytes"]
    first_byte = len(words)
    words += (f"<0x{byte:02X}>" for byte in range(256))
    model = {"type": "WordLevel", "vocab": {w: n for n, w in enumerate(words)}}
    ours, oracle = both(
        {
            "added_tokens": [added_token(1, "<pad>", special=True)],
            "model": model | {"unk_token": UNKNOWN},
            "decoder": decoders(before, {"type": "ByteFallback"}, {"type": "Fuse"}),
        }
    )
    runs = [b"\n", "é".encode(), "中😀".encode(), b"\xe4\xb8", b"\xad", b"a\xff"]
    runs += [b"a" * size for size in (127, 128, 2047, 2048, 2049)]
    units = [[1], [3], [2] * 127, *[[2]] * 9, *([first_byte + b for b in run] for run in runs)]
    rng = random.Random(0)
    for _ in range(150):
        ids = [n for unit in rng.choices(units, k=12) for n in unit]
        for skips in (False, True):
            assert ours.decode(ids, skips) == oracle.decode(ids, skips), (ids, skips)
