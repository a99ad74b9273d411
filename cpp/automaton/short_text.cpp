#include "automaton/short_text.h"

#include "automaton/mark_tables.h"
#include "simd/avx2/short_text.h"
#include "simd/isa.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Takes the ends of a text's pieces, in order.
class ShortTextWriter {
 public:
  ShortTextWriter(Operation operation, Sink& sink) : operation_(operation), sink_(sink) {}

  PCRE_TO_CPP_INLINE void operator()(uint32_t end) {
    if (operation_ == Operation::ends) {
      sink_.put(end);
    } else if (operation_ == Operation::pieces) {
      sink_.put(end, 1);
    } else {
      sink_.put(start_, end);
    }
    start_ = end;
  }

 private:
  Operation operation_;
  Sink& sink_;
  uint32_t start_ = 0;
};

PCRE_TO_CPP_NOINLINE inline bool split_by_tables(const Automaton& automaton, Operation operation,
                                                 const Text& text, Sink& sink) {
  if (text.size() > kShortText) return false;
  ShortTextWriter write(operation, sink);
  look_up_cuts(automaton.alphabet, *automaton.cuts, text, [&](uint32_t end) { write(end); });
  write(static_cast<uint32_t>(text.size()));
  return true;
}

#ifdef PCRE_TO_CPP_X86

// `cuts` has a bit for each byte, and may have more. The end of the text is one more cut.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE void write_cuts(Operation operation, const uint64_t* cuts,
                                                    size_t size, size_t words, Sink& sink) {
  uint32_t spare[64 * kShortWords + 8];
  const bool direct = operation == Operation::ends && sink.room() >= size + 8;
  uint32_t* next = direct ? sink.next : spare;
  for (size_t word = 0; word < words; ++word) {
    const size_t bytes = word + 1 == words ? size - 64 * word : 64;
    const uint64_t bits = _bzhi_u64(cuts[word], static_cast<uint32_t>(bytes));
    next =
        avx2::write_short_offsets(word == 0 ? bits & ~uint64_t{1} : bits, bytes, 64 * word, next);
  }
  *next++ = static_cast<uint32_t>(size);
  if (direct) {
    sink.next = next;
    return;
  }
  ShortTextWriter write(operation, sink);
  for (const uint32_t* at = spare; at != next; ++at) write(*at);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE void find_short_cuts(const Equations& equations, size_t count,
                                                         OneWordBlock& block) {
  if (count <= 64) return equations.run_on_one_word(block);
  ShortBlock& words = block;
  words.count = words.padded_count = count;
  equations.run_on_few_words(words);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE inline bool split_wide_words(const Automaton& automaton,
                                                                   Operation operation,
                                                                   const Text& text, Sink& sink) {
  if (!has_fast_deposit()) return split_by_tables(automaton, operation, text, sink);
  OneWordBlock block;
  uint64_t starts[kShortWords];
  const size_t count = avx2::classify_short_text(automaton.alphabet, text, starts, block);
  find_short_cuts(*automaton.cuts->equations, count, block);

  uint64_t* const by_character = block.marks[kCut].words;
  by_character[words_for(count)] = 0;
  uint64_t by_byte[kShortWords];
  const size_t words = words_for(text.size());
  for (size_t word = 0, character = 0; word < words; ++word) {
    // The last word may hold only the end of a character, and so start beyond the last one.
    const uint64_t bits = character < count ? bits_from(by_character, character) : 0;
    by_byte[word] = _pdep_u64(bits, starts[word]);
    character += x86::count_bits(starts[word]);
  }
  write_cuts(operation, by_byte, text.size(), words, sink);
  return true;
}

template <bool kOneWord>
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE bool split_words(const Automaton& automaton,
                                                       Operation operation, const Text& text,
                                                       Sink& sink) {
  OneWordBlock block;
  const size_t size = text.size();
  const bool ascii = kOneWord ? avx2::classify_ascii_word(automaton.alphabet, text, block)
                              : avx2::classify_ascii_words(automaton.alphabet, text, block);
  if (!ascii) return split_wide_words(automaton, operation, text, sink);
  find_short_cuts(*automaton.cuts->equations, kOneWord ? 64 : size, block);
  write_cuts(operation, block.marks[kCut].words, size, kOneWord ? 1 : words_for(size), sink);
  return true;
}

#endif  // PCRE_TO_CPP_X86

PCRE_TO_CPP_FUNCTION bool split_short_text(const Automaton& automaton, Operation operation,
                                           const Text& text, Sink& sink) {
  const size_t size = text.size();
  if (size == 0 || size > 64 * kShortWords) return false;
#ifdef PCRE_TO_CPP_X86
  // For just a few bytes, the tables are quicker still.
  if (size >= avx2::kShortestText && automaton.cuts->equations != nullptr &&
      current_isa() >= Isa::avx2) {
    return size <= 64 ? split_words<true>(automaton, operation, text, sink)
                      : split_words<false>(automaton, operation, text, sink);
  }
#endif
  return split_by_tables(automaton, operation, text, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
