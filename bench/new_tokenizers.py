"""Times `encode` of tokenizers 1.0.0, which cannot share a process with 0.22.2.

This file is run with a tokenizer.json. Each line of input is a text as JSON, or empty for the text
before. The answer is the seconds of one call.
"""

import json
import sys
import time

from tokenizers import Tokenizer  # type: ignore[import-untyped]

if __name__ == "__main__":
    tokenizer = Tokenizer.from_file(sys.argv[1]).compile()
    text = ""
    for line in sys.stdin:
        text = json.loads(line) if line.strip() else text
        start = time.perf_counter()
        tokenizer.encode(text, add_special_tokens=False, padding=None, truncation=None)
        print(time.perf_counter() - start, flush=True)
