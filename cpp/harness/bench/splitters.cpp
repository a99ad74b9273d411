// The root of a part's module. Python finds the generated C functions in it by name.
#include "simd/isa.h"
#include "splitters_library.h"

extern "C" {

bool bench_select_isa(const char* name) { return pcre_to_cpp::detail::select_isa(name); }

// Taking the library's address makes the linker keep every splitter.
const void* bench_library() { return &splitters_library; }

}  // extern "C"
