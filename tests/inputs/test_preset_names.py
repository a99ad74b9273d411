"""A model's name finds its preset, and a name that only looks like one finds nothing."""

import re
from collections import Counter

import pytest
from tiktoken import model as tiktoken_models
from tiktoken_ext import openai_public

import pcre_cpp_gen
from pcre_cpp_gen import PatternError, PatternWarning
from pcre_cpp_gen.analysis.equivalence import compare
from pcre_cpp_gen.inputs import make_spec, presets
from pcre_cpp_gen.inputs.preset_names import preset_named
from support import shared

pytestmark = pytest.mark.filterwarnings("ignore::pcre_cpp_gen.errors.PatternWarning")

# Every value of tokenizer.ggml.pre that llama.cpp f5e6915c2 takes, by the model's own pattern.
LLAMA_CPP = {
    "bailingmoe": "bailingmoe bailingmoe2 llada-moe",
    "bloom": "bloom gpt3-finnish poro-chat",
    "deepseek_v3": "deepseek-v3 hunyuan-dense hy_v4 joyai-llm",
    "gpt2": "a.x-4.0 exaone4 gpt-2 granite-docling jais jina-de jina-es jina-v2-code jina-v2-de "
    "jina-v2-es mellum minerva-7b modern-bert mpt olmo phi-2 roberta-bpe trillion",
    "hf_whitespace": "jina-v1-en whitespace",
    "jais2": "jais-2",
    "llama3": "chatglm-bpe dbrx glm4 glm5 jina-v5-nano lfm2 llama-bpe llama-v3 llama3 midm-2.0 "
    "smaug-bpe",
    "llamacpp_default": "default",
    "o200k": "gigachat gpt-4o granite-embed-multi-97m inkling2 kanana2 llama4 minimax-m2 talkie",
    "qwen2": "deepseek-r1-qwen domyn-edge f2llmv2 grok-2 hunyuan kormo megrez qwen2 solar-open "
    "stablelm2",
    "starcoder": "codeshell command-r exaone mellum2 refact smollm starcoder",
    "superbpe_stage2": "zonos3",
    "tekken": "nemotron-3.5-embed pixtral tekken",
    "tiny_aya": "cohere2moe tiny_aya",
}
NAMED_AS_IN_LLAMA_CPP = (
    "afmoe chameleon deepseek-coder deepseek-llm exaone-moe falcon falcon-h1 falcon3 flint "
    "k2-horizon kimi-k2 laguna minicpm5 qwen35 seed-coder soprano spark2_5 superbpe tekken-num3 "
    "ufakzeka viking youtu"
)
WITHOUT_A_PRESET = ["domyn-small", "gemma4", "granite-embed-multi-311m", "mmbert", "sarvam-moe"]


def found(name):
    return preset_named(name).spec.name


def test_every_listed_name_in_every_spelling():
    for preset, models in pcre_cpp_gen.presets().items():
        for name in (preset, *models):
            respelled = (re.sub("[-_. ]", mark, name) for mark in ("-", "_", ".", ""))
            assert {found(n) for n in (name, name.upper(), *respelled)} == {preset}, name


def test_no_name_is_listed_under_two_presets():
    listings = Counter(
        key
        for preset, models in pcre_cpp_gen.presets().items()
        for key in {re.sub("[^a-z0-9]", "", name.lower()) for name in (preset, *models)}
    )
    assert max(listings.values()) == 1


def test_the_names_of_llama_cpp():
    for preset, names in LLAMA_CPP.items():
        assert {found(name) for name in names.split()} == {preset}
    for name in NAMED_AS_IN_LLAMA_CPP.split():
        assert found(name) == name.replace("-", "_")


def test_the_names_of_tiktoken(monkeypatch):
    for loader in ("load_tiktoken_bpe", "data_gym_to_mergeable_bpe_ranks"):
        monkeypatch.setattr(openai_public, loader, lambda *_, **__: {})
    patterns = {n: make()["pat_str"] for n, make in openai_public.ENCODING_CONSTRUCTORS.items()}
    dated = [f"{stem.rstrip('-')}-2024-08-06" for stem in tiktoken_models.MODEL_PREFIX_TO_ENCODING]
    others = ["gpt-4-32k", "gpt-4-1106-preview", "gpt-4.1-mini", "gpt-5.2", "ft:gpt-4o:acme::id"]
    for name in (*patterns, *tiktoken_models.MODEL_TO_ENCODING, *dated, *others):
        encoding = name if name in patterns else tiktoken_models.encoding_name_for_model(name)
        preset = "r50k" if found(name) == "gpt2" else found(name)
        assert [stage.pattern for stage in presets()[preset].spec.stages] == [patterns[encoding]]
    difference = compare(presets()["gpt2"].spec, presets()["r50k"].spec)
    assert difference is None


@pytest.mark.parametrize(
    ("model", "file"),
    [
        *[("qwen3", "qwen3"), ("Qwen3.5", "qwen3.5"), ("OLMo-2", "olmo2"), ("phi-4", "phi-4")],
        *[("gpt-oss", "gpt-oss_llama4"), ("Mistral-Nemo", "mistral-nemo"), ("GLM-4", "llama3_glm")],
        *[
            ("ModernBERT", "modernbert"),
            ("RoBERTa", "roberta-base"),
            ("DeepSeek-R1", "deepseek-v3"),
        ],
    ],
)
def test_a_model_has_the_patterns_of_its_file(model, file):
    from_file = make_spec("x", tokenizer_json=shared.path(f"tokenizers/{file}.json"))
    patterns = [stage.pattern for stage in make_spec("x", preset=model).stages]
    assert patterns == [stage.pattern for stage in from_file.stages]


@pytest.mark.parametrize(
    "name",
    ["qwen4", "gtp2", "llama2", "gpt-4.2", "gpt-50", "phi-4-multimodal", "qwen3-8b", "o2", "", "*"],
)
def test_a_look_alike_is_neither_taken_nor_offered(name):
    with pytest.raises(PatternError, match=r"unknown preset.*\nfix: .*tokenizer\.json") as raised:
        make_spec("x", preset=name)
    assert not any(preset in raised.value.fix for preset in presets())


@pytest.mark.parametrize("name", WITHOUT_A_PRESET)
def test_a_model_without_a_preset_says_why(name):
    with pytest.raises(PatternError, match=r"has no preset, because .*\nfix: .*tokenizer\.json"):
        make_spec("x", preset=name)


def test_sources_that_disagree_are_a_warning():
    with pytest.warns(PatternWarning, match="has that of llama3"):
        assert make_spec("x", preset="Pixtral").stages == presets()["tekken"].spec.stages


def test_only_the_name_of_the_preset_reaches_the_generated_file():
    assert make_spec("x", preset="gpt-4o-\n#error").origin == ("--preset", "o200k")
