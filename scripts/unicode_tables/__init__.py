"""The part of make_unicode_tables.py that runs with one version's pinned releases installed."""
