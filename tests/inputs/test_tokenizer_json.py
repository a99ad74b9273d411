"""Reading tokenizer.json: what is accepted, noted and refused."""

import gc
import json

import pytest

from pcre_cpp_gen.errors import InputError, PatternWarning
from pcre_cpp_gen.inputs import make_spec
from support.hugging_face import byte_level, sequence, split

pytestmark = pytest.mark.filterwarnings("error")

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


def test_the_normalizer_is_spelled_out(read):
    replace = {"type": "Replace", "pattern": {"String": " "}, "content": "▁"}
    table = {"type": "Precompiled", "precompiled_charsmap": "A" * 1000}
    normalizer = {"type": "Sequence", "normalizers": [{"type": "NFC"}, replace, table]}
    with pytest.warns(PatternWarning, match="normalizer"):
        (note,) = read({"normalizer": normalizer, "pre_tokenizer": None}).notes
    assert note.endswith(
        'first: NFC, then Replace(pattern={"String": " "}, content="▁"), '
        "then Precompiled(precompiled_charsmap=...)"
    )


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
        (sequence(DIGITS, PREFIXED), "line 8, column 3: ByteLevel with add_prefix_space rewrites"),
        (sequence(DIGITS, METASPACE, DIGITS), "line 8, column 3: Metaspace rewrites"),
        (sequence(BYTES, METASPACE), "Metaspace works on text that ByteLevel has rewritten"),
        (sequence(BYTES, BYTES, DIGITS), "Digits works on text that ByteLevel has rewritten"),
        ({"type": "UnicodeScripts"}, 'the pre-tokenizer step "UnicodeScripts" is not supported'),
        ({"type": "Whitespce"}, 'did you mean "Whitespace"'),
        ({"pre_tokenizer": {"typ": "Digits"}}, 'did you mean "type"'),
        ({"pretokenizer": DIGITS, "model": {}}, 'did you mean "pre_tokenizer"'),
        ({"tokenizer_class": "GPT2Tokenizer"}, "this is a tokenizer_config.json"),
        ({}, 'lacks the key "pre_tokenizer"'),
        ({"pre_tokenizer": "Digits"}, '"pre_tokenizer" must be an object, not a string'),
        ({"type": "Sequence", "pre_tokenizers": []}, 'did you mean "pretokenizers"'),
        ({"type": "Digits"}, 'lacks the key "individual_digits"'),
        ({**DIGITS, "individual_digits": 1}, "must be true or false"),
        ({**split(Regex="a"), "invrt": True}, 'did you mean "invert"'),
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
