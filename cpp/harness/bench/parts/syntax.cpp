// utf8proc's grapheme breaker, as its documentation has one use it.
#ifdef BENCH_HAS_UTF8PROC
#include <utf8proc.h>
#endif

#include "contender.h"

namespace bench {

#ifdef BENCH_HAS_UTF8PROC
namespace {

class Utf8proc : public Contender {
 public:
  size_t run(std::string_view text, uint32_t* out) override {
    const auto* bytes = reinterpret_cast<const utf8proc_uint8_t*>(text.data());
    size_t count = 0;
    utf8proc_int32_t previous = 0;
    utf8proc_int32_t state = 0;
    for (size_t at = 0; at < text.size();) {
      utf8proc_int32_t next = 0;
      const auto left = static_cast<utf8proc_ssize_t>(text.size() - at);
      const utf8proc_ssize_t size = utf8proc_iterate(bytes + at, left, &next);
      if (size <= 0) return SIZE_MAX;
      if (at != 0 && utf8proc_grapheme_break_stateful(previous, next, &state)) {
        out[count++] = static_cast<uint32_t>(at);
      }
      previous = next;
      at += static_cast<size_t>(size);
    }
    if (!text.empty()) out[count++] = static_cast<uint32_t>(text.size());
    return count;
  }
};

}  // namespace

extern "C" Contender* bench_new_utf8proc() { return new Utf8proc; }
#else
extern "C" Contender* bench_new_utf8proc() { return nullptr; }
#endif

}  // namespace bench
