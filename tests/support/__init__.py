"""What all tests share.

native           splitters compiled in batches and called through ctypes; C++ test programs
toolchain        compilers, and the cache of what they build
emulated_avx512  the AVX-512 intrinsics in plain C++, for processors that lack them
oracle           expected results, from the `regex` module or any other matcher
compare          splitters against the oracle, on every instruction set
subjects         splitters and texts that are hard on the runtime
pcre2            PCRE2 as such a matcher
random_patterns  seeded patterns, and texts for them
shared           outside data, or a skip where it is absent
"""
