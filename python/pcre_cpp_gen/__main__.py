"""`python -m pcre_cpp_gen` is the same as `pcre-to-cpp`."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
