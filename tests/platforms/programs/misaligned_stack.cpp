// Makes the moves that GCC for Windows makes where it believes the stack to be aligned. They are
// spelt out, because some distributions patch the compiler, and it would then prove nothing.
#include <cstdio>

#include "simd/x86.h"

int main(int argc, char**) {
  alignas(64) char stack[128] = {};
  char* slot = stack + 16;
  __asm__ volatile("vmovaps %%ymm0, (%0); vmovapd (%0), %%ymm0; vmovdqa %%ymm0, (%0)"
                   :
                   : "r"(slot)
                   : "xmm0", "memory");
  if (argc > 1) {
    __asm__ volatile("vmovdqa32 %%zmm0, (%0); vmovdqa64 (%0), %%zmm0%{%%k1%}%{z%}"
                     :
                     : "r"(slot)
                     : "xmm0", "memory");
  }
  std::puts("moved");
}
