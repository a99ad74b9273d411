"""Reading tokenizer.json: what is accepted, noted and refused."""

import gc
import json
import struct
from base64 import b64encode

import pytest

from pcre_cpp_gen.errors import InputError, PatternWarning
from pcre_cpp_gen.inputs import make_spec
from support import pretokens
from support.hugging_face import byte_level, sequence, split
from support.pretokens import added_token
from support.random_tokenizers import bert, normalizers

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*Use pretokenize")

BYTES = byte_level()
PREFIXED = byte_level(add_prefix_space=True, use_regex=True)
METASPACE = {"type": "Metaspace", "replacement": "▁"}
DIGITS = {"type": "Digits", "individual_digits": True}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "tokenizer.json").write_text(json.dumps(content, indent=1))
        return make_spec("x", tokenizer_json=tmp_path / "tokenizer.json", **options)

    return read


def test_the_unicode_version_is_that_of_tokenizers_unless_it_is_given(read):
    assert read(DIGITS).unicode_version == "16.0"
    assert read(DIGITS, unicode_version="18.0").unicode_version == "18.0"


def test_a_whole_file_a_fragment_and_nested_sequences_agree(read):
    whole = {
        "version": "1.0",
        "normalizer": {"type": "Sequence", "normalizers": []},
        "pre_tokenizer": sequence(sequence(), sequence(DIGITS, sequence(split(String="a")))),
        "model": {"vocab": {"pre_tokenizer": 0, "\b": 1}},
    }
    assert read(whole) == read(sequence(DIGITS, split(String="a")))
    assert read({"model": {}}) == read({"pre_tokenizer": None}) == read(BYTES)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"normalizer": normalizers({"type": "NFC"}, bert())}, r"\(NFC, then BertNormalizer\)"),
        ({"added_tokens": [added_token(1, "a")]}, "has 1 added token,"),
        ({"pre_tokenizer": None, "piece_normalizer": {"type": "PrefixSpace"}}, "piece_normalizer"),
        (PREFIXED, "ByteLevel with add_prefix_space rewrites"),
        (sequence(DIGITS, METASPACE, DIGITS), "Metaspace rewrites"),
        (sequence(BYTES, BYTES, split(String="a")), "mapped twice"),
        ({"type": "UnicodeScripts"}, "split leaves it out"),
    ],
)
def test_a_note_points_at_pretokenize(read, content, cause):
    with pytest.warns(PatternWarning, match=f"{cause}.*Use pretokenize"):
        assert len(read(content).notes) == 1


def test_a_file_that_only_cuts_has_no_pipeline(read):
    assert read(sequence(DIGITS, BYTES, split(Regex="[0-9]"))).pipeline is None
    assert read({"added_tokens": [], "normalizer": normalizers(), "model": {}}).pipeline is None


def test_a_dict_a_folder_and_a_file_agree(read, tmp_path):
    content = {"added_tokens": [added_token(1, "é")], "pre_tokenizer": DIGITS, "model": {"a": 1}}
    assert (
        read(content)
        == make_spec("x", tokenizer_json=content)
        == make_spec("x", tokenizer_json=tmp_path)
    )
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match=r"has no tokenizer\.json and no tekken\.json"):
        make_spec("x", tokenizer_json=tmp_path / "empty")
    with pytest.raises(InputError, match="the dict is not JSON"):
        make_spec("x", tokenizer_json={"pre_tokenizer": {1}})
    with pytest.raises(InputError, match=r"the dict as JSON, line 2, .*Whitespce"):
        make_spec("x", tokenizer_json={"type": "Whitespce"})


def test_tekken_json(tmp_path):
    special = [{"rank": 3, "token_str": "[INST]", "is_control": True}]
    content = {"config": {"pattern": r"\d{1,2}+|\D+"}, "vocab": [], "special_tokens": special}
    (tmp_path / "tekken.json").write_text(json.dumps(content))
    (splitter,) = pretokens.build([tmp_path])
    assert pretokens.pretokenize(splitter, "[INST]123") == [3, b"12", b"3"]
    assert pretokens.pretokenize(splitter, "[INST]1", special_tokens=False) == [b"[INST]", b"1"]


def test_normalizers_of_early_releases_have_no_type(read):
    steps = [bert(), {"type": "Strip", "strip_left": True, "strip_right": False}]
    untyped = [{key: step[key] for key in step if key != "type"} for step in steps]
    old, new = {"normalizers": untyped}, normalizers(*steps)
    assert read({"normalizer": old}) == read({"normalizer": new})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({**split(Regex="a"), "invrt": True}, '"invrt" is ignored\n.*did you mean "invert"'),
        ({"normalizer": {"type": "NFC", "form": 1}}, '"form" is ignored'),
        ({"added_tokens": [added_token(1, "a", lstip=True)]}, '"lstip" is ignored'),
        ({"version": "2.0", "pre_tokenizer": {**DIGITS, "comment": "x"}}, '"comment" is ignored'),
        ({"version": "2.0", "pre_tokenizer": None, "later": None}, '"later" is ignored'),
        ({"added_tokens": [added_token(1, "a"), added_token(2, "a")]}, "its id 1 is used"),
        (
            {"added_tokens": [added_token(1, "\x01", normalized=True)], "normalizer": bert()},
            "the normalizer leaves nothing of it",
        ),
    ],
)
def test_warnings(read, content, message):
    with pytest.warns(PatternWarning, match=f"line .*{message}"):
        read(content)


def charsmap(*units, texts=b"a\0", size=None):
    data = struct.pack(f"<I{len(units)}I", size or 4 * len(units), *units) + texts
    return {"normalizer": {"type": "Precompiled", "precompiled_charsmap": b64encode(data).decode()}}


RULE_FOR_1 = 3 << 10 | 1 << 8 | 1
"""As entry 1 of a character map: the byte 1 leads here, and entry 2 has its replacement."""


@pytest.mark.parametrize(
    ("step", "example"),
    [
        (DIGITS, 'cuts inside "ü", which it sees as "Ã¼"'),
        ({"type": "Punctuation"}, 'cuts inside "á", which it sees as "Ã¡"'),
        (split(Regex=r"\s"), '" ", which it sees as "Ġ"'),
        (split(Regex="Ċ"), r'"\\n", which it sees as "Ċ"'),
        (split(Regex="語"), '"語", which it sees as "èªŀ"'),
        (split(Regex=r"a\b"), '" ", which it sees as "Ġ"'),
        (split(Regex="a*"), '"ü", which it sees as "Ã¼"'),
        (split(String="Ã"), "the bytes C3"),
    ],
)
def test_a_step_after_byte_level_warns_with_an_example(read, step, example):
    with pytest.warns(PatternWarning, match=f"{step['type']} comes after ByteLevel.*{example}"):
        read(sequence(BYTES, step))


def test_an_unknown_key_beside_the_pre_tokenizer_warns(read):
    with pytest.warns(PatternWarning, match='"normaliser" is ignored\n.*"normalizer"'):
        read({"pre_tokenizer": None, "normaliser": {"type": "NFC"}})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"version": "3.0", "pre_tokenizer": None}, 'line 2, .*format version "3.0" is not'),
        ({"version": "2.0", "pre_tokenizer": None, "cleaner": {}}, '"cleaner", which could change'),
        ({"version": "2.0", "pre_tokenizer": {**DIGITS, "base": 8}}, '"base", which could change'),
        ({"version": "2.0", "pre_tokenizer": BYTES}, "format 2.0 has no pre-tokenizer step Byte"),
        ({"version": "2.0", "pre_tokenizer": split(Regex="a")}, '"Regex" must be an object'),
        (split(Regex={"pattern": "a", "syntax": "re2"}), 'unknown syntax "re2"'),
        ({"version": "1.0", "model": {}, "piece_normalizer": {}}, "belongs to format 2.0"),
        ({"model": {}, "piece_normalizer": {"type": "Case"}}, 'unknown piece_normalizer "Case"'),
        ({"normalizer": {"type": "NFX"}}, 'the normalizer "NFX" is not supported'),
        (
            {"normalizer": {"type": "Replace", "pattern": {"String": "a"}}},
            'lacks the key "content"',
        ),
        ({"type": "FixedLength", "length": 0}, '"length" must be from 1'),
        (
            {"added_tokens": [added_token(1, "a"), added_token(1, "b")]},
            "line 12, .*id 1 is repeated",
        ),
        ({"added_tokens": [added_token(1, "a"), added_token(2, "a", lstrip=True)]}, "other flags"),
        ({"added_tokens": [added_token(2**32, "a")]}, '"id" must be a whole number from 0'),
        ({"added_tokens": [added_token(True, "a")]}, '"id" must be a whole number from 0'),
        ({"added_tokens": [added_token(1, "\ud800")]}, "half of a surrogate pair"),
        ({"added_tokens": {}}, '"added_tokens" must be an array'),
        ({"config": {}}, 'lacks the key "pattern"'),
        ({"normalizer": {"precompiled_charsmap": "AA*A"}}, "line 3, .*is not valid base64"),
        (charsmap(0, size=400), "line 4, .*it has 10 bytes, but claims a trie of 400"),
        (charsmap(9 << 10), "entry 0 points outside the trie of 1 entries"),
        (charsmap(0, RULE_FOR_1), "entry 1 points outside the trie"),
        (charsmap(0, RULE_FOR_1, 1 << 31 | 3), "entry 1 points outside the 2 bytes"),
        (charsmap(0, RULE_FOR_1, 1 << 31, texts=b"\xff\0"), "entry 1 is not valid UTF-8"),
        ({"type": "Whitespce"}, 'did you mean "Whitespace"'),
        ({"pre_tokenizer": {"typ": "Digits"}}, 'did you mean "type"'),
        ({"pretokenizer": DIGITS, "model": {}}, 'did you mean "pre_tokenizer"'),
        ({"tokenizer_class": "GPT2Tokenizer"}, "this is a tokenizer_config.json"),
        ({}, 'lacks the key "pre_tokenizer"'),
        ({"pre_tokenizer": "Digits"}, '"pre_tokenizer" must be an object, not a string'),
        ({"type": "Sequence", "pre_tokenizers": []}, 'did you mean "pretokenizers"'),
        ({"type": "Digits"}, 'lacks the key "individual_digits"'),
        ({**DIGITS, "individual_digits": 1}, "must be true or false"),
        ({**split(Regex="a"), "behavior": "isolated"}, 'did you mean "Isolated"'),
        (split(Regex="a", String="a"), 'one key, "Regex" or "String"'),
        (split(regex="a"), 'did you mean "Regex"'),
        ({"type": "CharDelimiterSplit", "delimiter": "ab"}, "must be one character"),
        ({**METASPACE, "prepend_scheme": "frist"}, 'did you mean "first"'),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
    assert gc.isenabled()
