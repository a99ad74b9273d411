// The root of a part's module. Python finds the generated C functions in it by name.
#include "simd/isa.h"
#include "splitters_library.h"

extern "C" {

bool bench_select_isa(const char* name) { return pcre_to_cpp::detail::select_isa(name); }

// Naming the library makes the linker keep every splitter.
size_t bench_splitter_count() { return splitters_library.size(); }

}  // extern "C"
