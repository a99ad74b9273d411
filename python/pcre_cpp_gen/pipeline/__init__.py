"""What `pretokenize` runs: the steps of a tokenizer (steps.py), lowered to arrays (lower.py)."""
