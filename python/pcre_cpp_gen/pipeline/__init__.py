"""What `pretokenize` runs: a tokenizer's steps (spec/steps.py), lowered to arrays (lower.py)."""

import sys

from ..spec import steps

# Pickles of release 0.2 name `pcre_cpp_gen.pipeline.steps`.
sys.modules[f"{__name__}.steps"] = steps
