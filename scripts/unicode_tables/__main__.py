import sys

import unicodedata2

from pcre_cpp_gen.unicode.tables import DATA_DIR

from .generator_tables import generator_tables

version = sys.argv[1]
if unicodedata2.unidata_version != f"{version}.0":
    sys.exit(f"the installed unicodedata2 has Unicode {unicodedata2.unidata_version}")
(DATA_DIR / f"{version}.txt").write_bytes(generator_tables(version).encode("ascii"))
