"""examples/token_ids, on real models. With PCRE_TO_CPP_HUB=1, their files are fetched."""

import functools
import os
import runpy
from pathlib import Path

import pytest
from tokenizers import Tokenizer

import pcre_cpp_gen
from support import shared
from support.package import needs_native

pytestmark = [needs_native, pytest.mark.filterwarnings("ignore:.*Use pretokenize")]

MODELS = ("openai-community/gpt2", "google-bert/bert-base-uncased", "google-t5/t5-small")
TEXT = "Héllo,  Wörld!<|endoftext|> ﬁne [MASK]中文 <extra_id_0>\r\nit's ２０２６</s>"


@pytest.mark.parametrize("model", MODELS)
def test_the_ids_are_those_of_encode(model, monkeypatch):
    if not os.environ.get("PCRE_TO_CPP_HUB"):
        pytest.skip("needs PCRE_TO_CPP_HUB=1, and access to Hugging Face's hub")
    path = pytest.importorskip("huggingface_hub").hf_hub_download(model, "tokenizer.json")
    as_tables = functools.partial(pcre_cpp_gen.compile, compiler=False)
    monkeypatch.setattr(pcre_cpp_gen, "compile", as_tables)
    example = runpy.run_path(shared.REPOSITORY / "examples" / "token_ids" / "token_ids.py")
    encode, tokenizer = example["encoder"](Path(path)), Tokenizer.from_file(path)
    for text in (TEXT, *(shared.samples() if shared.DATA.exists() else ())):
        assert encode(text) == tokenizer.encode(text, add_special_tokens=False).ids
