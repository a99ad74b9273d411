#include "automaton/short_text.h"

#include <cstring>

#include "automaton/mark_tables.h"
#include "automaton/routines.h"
#include "simd/avx2/short_text.h"
#include "simd/avx512/short_text.h"
#include "simd/isa.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Writes the piece that ends at `end`, and moves `start` past it.
inline void write_piece(Operation operation, uint32_t& start, uint32_t end, Sink& sink) {
  if (operation == Operation::split || operation == Operation::findall) sink.put(start);
  sink.put(end);
  if (operation == Operation::pieces) sink.put(1);
  start = end;
}

PCRE_TO_CPP_FUNCTION bool split_by_tables(const Automaton& automaton, Operation operation,
                                          const Text& text, Sink& sink) {
  if (text.size() > kShortText) return false;
  uint32_t start = 0;
  const auto write = [&](uint32_t end) { write_piece(operation, start, end, sink); };
  look_up_cuts(automaton.alphabet, *automaton.cuts, text, write);
  write(static_cast<uint32_t>(text.size()));
  return true;
}

#if defined(PCRE_TO_CPP_WITH_AVX2) || defined(PCRE_TO_CPP_WITH_AVX512)

PCRE_TO_CPP_NOINLINE inline void write_pieces(Operation operation, const uint32_t* ends,
                                              size_t count, Sink& sink) {
  uint32_t start = 0;
  for (size_t i = 0; i < count; ++i) write_piece(operation, start, ends[i], sink);
}

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

// A bit at the first byte of each piece but the first.
template <size_t kWords>
struct ShortCuts {
  // From the planes of one or two words. `starts` has a bit at the first byte of each character.
  // These functions are false if a mark is unsure.
  template <bool kHasHoles>
  PCRE_TO_CPP_OP bool find(const Automaton& automaton, OneWordBlock& block,
                           const uint64_t* starts) {
    const Equations& equations = *automaton.cuts->equations;
    if (!(kWords == 1 ? equations.run_on_one_word(block) : equations.run_on_two_words(block)))
      return false;
    const uint64_t* const cuts = block.marks[kCut].words;
    words[0] = kHasHoles ? _pdep_u64(cuts[0] & ~uint64_t{1}, starts[0])
                         : cuts[0] & ~uint64_t{1} & starts[0];
    if constexpr (kWords == 2) {
      const size_t holes = x86::count_bits(~starts[0]);
      words[1] = kHasHoles ? _pdep_u64(cuts[0] >> 1 >> (63 - holes) | cuts[1] << holes, starts[1])
                           : cuts[1] & starts[1];
    }
    count = x86::count_bits(words[0]) + (kWords == 2 ? x86::count_bits(words[kWords - 1]) : 0);
    return true;
  }

  // With the kernels for a block, but none of what joins one block to the next.
  PCRE_TO_CPP_OP bool find(const Automaton& automaton, Isa isa, const Text& text) {
    const Equations& equations = *automaton.cuts->equations;
    const Kernels& kernels = automaton.routines->kernels[static_cast<size_t>(isa)];
    const auto run = equations.run[static_cast<size_t>(isa)];
    if (run == nullptr || kernels.classify == nullptr) return false;
    Block block;
    block.words_transposed = 0;
    block.planes_only = true;
    block.repeatable_classes = equations.repeatable_classes;
    block.text_ahead = text.begin;
    classify(kernels, automaton.alphabet, text, block);
    std::memset(block.classes + block.count, kEndCode, 64);
    block.padded_count = block.count;
    kernels.transpose(automaton.alphabet.plane_count, block);
    run(block, equations.left_streams[0]);
    if (!equations.are_sure(block)) return false;
    const BitRow& cuts = block.marks[kCut];
    word_count = words_for(text.size()) < kWords ? words_for(text.size()) : kWords;
    for (size_t i = 0, character = 0; i < word_count; ++i) {
      const uint64_t bits =
          block.count == block.size ? cuts.words[i] : x86::bits_by_byte(block, cuts, i, character);
      words[i] = bits & low_bits(block.size - 64 * i) & ~uint64_t{i == 0};
      count += x86::count_bits(words[i]);
    }
    return true;
  }

  size_t used() const { return kWords <= 2 ? kWords : word_count; }

  uint64_t words[kWords];
  size_t word_count = 0;
  size_t count = 0;
};

// Adds the end of the text to the other ends, and hands them over unless they are in the sink.
PCRE_TO_CPP_OP bool finish_ends(Operation operation, uint32_t* ends, bool in_sink, size_t count,
                                size_t size, Sink& sink) {
  ends[count] = static_cast<uint32_t>(size);
  if (PCRE_TO_CPP_LIKELY(in_sink)) {
    sink.next += count + 1;
  } else {
    write_pieces(operation, ends, count + 1, sink);
  }
  return true;
}

template <size_t kWords>
PCRE_TO_CPP_OP bool write_cuts(Operation operation, const ShortCuts<kWords>& cuts, size_t size,
                               Sink& sink) {
  uint32_t spare[64 * kWords + 8];
  const bool in_sink = operation == Operation::ends && sink.room() >= cuts.count + 8;
  uint32_t* const ends = in_sink ? sink.next : spare;
  uint32_t* next = ends;
  for (size_t i = 0; i < cuts.used(); ++i) {
    const size_t bytes = i + 1 == cuts.used() ? size - 64 * i : 64;
    next = avx2::write_short_offsets(cuts.words[i], bytes, 64 * i, next);
  }
  return finish_ends(operation, ends, in_sink, cuts.count, size, sink);
}

template <size_t kWords>
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE bool split_wide_words(
    const Automaton& automaton, Operation operation, const Text& text, Sink& sink) {
  if (text.encoding == Encoding::bytes || !has_fast_deposit())
    return split_by_tables(automaton, operation, text, sink);
  OneWordBlock block;  // It is a ShortBlock too.
  uint64_t starts[kWords];
  if constexpr (kWords == 1) {
    starts[0] = avx2::classify_word(automaton.alphabet, text, block);
  } else {
    avx2::classify_words(automaton.alphabet, text, starts, block);
  }
  ShortCuts<kWords> cuts;
  return cuts.template find<true>(automaton, block, starts) &&
         write_cuts(operation, cuts, text.size(), sink);
}

#undef PCRE_TO_CPP_OP
#endif
#ifdef PCRE_TO_CPP_WITH_AVX2

template <size_t kWords>
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE bool split_words(const Automaton& automaton,
                                                                         Operation operation,
                                                                         const Text& text,
                                                                         Sink& sink) {
  OneWordBlock block;
  const bool is_ascii = kWords == 1 ? avx2::classify_ascii_word(automaton.alphabet, text, block)
                                    : avx2::classify_ascii_words(automaton.alphabet, text, block);
  if (!is_ascii) return split_wide_words<kWords>(automaton, operation, text, sink);
  const uint64_t last = ~uint64_t{0} >> (64 * kWords - text.size());
  const uint64_t starts[] = {kWords == 1 ? last : ~uint64_t{0}, last};
  ShortCuts<kWords> cuts;
  return cuts.template find<false>(automaton, block, starts) &&
         write_cuts(operation, cuts, text.size(), sink);
}

PCRE_TO_CPP_LOCAL PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE inline bool split_few_words(
    const Automaton& automaton, Operation operation, const Text& text, Sink& sink) {
  ShortCuts<kMostShortWords> cuts;
  return has_fast_deposit() && cuts.find(automaton, Isa::avx2, text) &&
         write_cuts(operation, cuts, text.size(), sink);
}

PCRE_TO_CPP_LOCAL PCRE_TO_CPP_FUNCTION bool split_with_avx2(const Automaton& automaton,
                                                            Operation operation, const Text& text,
                                                            Sink& sink) {
  if (text.size() <= 64) return split_words<1>(automaton, operation, text, sink);
  if (text.size() <= 128) return split_words<2>(automaton, operation, text, sink);
  return split_few_words(automaton, operation, text, sink);
}

#endif
#ifdef PCRE_TO_CPP_WITH_AVX512

template <size_t kWords>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE bool write_masked_cuts(Operation operation,
                                                             const ShortCuts<kWords>& cuts,
                                                             size_t size, Sink& sink) {
  uint32_t spare[64 * kWords];
  const bool in_sink = operation == Operation::ends && sink.room() > cuts.count;
  uint32_t* const ends = in_sink ? sink.next : spare;
  uint32_t* next = ends;
  for (size_t i = 0; i < cuts.used(); ++i)
    next = avx512::write_short_offsets(cuts.words[i], static_cast<int>(64 * i), next);
  return finish_ends(operation, ends, in_sink, cuts.count, size, sink);
}

// With kHasHoles, it leaves a text to the slower kernels unless the cache knows all its characters.
template <size_t kWords, bool kHasHoles>
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_AVX512 PCRE_TO_CPP_NOINLINE bool split_masked_words(
    const Automaton& automaton, Operation operation, const Text& text, Sink& sink) {
  const Alphabet& alphabet = automaton.alphabet;
  const uint8_t* const begin = text.begin;
  const size_t size = text.size();
  avx512::LeafCache* const cache = kHasHoles && text.encoding != Encoding::bytes
                                       ? avx512::LeafCache::serving(alphabet)
                                       : nullptr;
  if (kHasHoles && cache == nullptr)
    return split_wide_words<kWords>(automaton, operation, text, sink);
  const size_t offsets[] = {0, 64 * (kWords - 1)};
  avx512::ShortWord words[] = {{alphabet.table, begin, size},
                               {alphabet.table, begin + offsets[1], size - offsets[1]}};
  if constexpr (kHasHoles) {
    const avx512::LeafCache::Loaded<8> known(*cache);
    uint64_t spilled = 0;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < kWords; ++i) {
      const uint8_t* const at = begin + offsets[i];
      if (const uint64_t missed = words[i].look_up(known, at, size - offsets[i], spilled)) {
        if (cache->is_lesson_due()) cache->learn(alphabet.table, at + lowest_bit(missed), text.end);
        return split_wide_words<kWords>(automaton, operation, text, sink);
      }
    }
  } else if ((words[0].wide_bytes() | words[kWords - 1].wide_bytes()) != 0) {
    return split_masked_words<kWords, true>(automaton, operation, text, sink);
  }
  OneWordBlock block;  // It is a ShortBlock too.
  const uint64_t starts[] = {words[0].starts(), words[kWords - 1].starts()};
  const size_t holes = kHasHoles ? x86::count_bits(~starts[0]) : 0;
  PCRE_TO_CPP_UNROLL
  for (size_t plane = 0; plane < 8; ++plane) {
    if (avx2::lacks_plane(alphabet, plane)) break;
    const uint64_t low = words[0].plane<kHasHoles>(plane);
    if constexpr (kWords == 1) {
      block.planes[plane].words[0] = low;
    } else {
      const uint64_t high = words[1].plane<kHasHoles>(plane);
      avx2::store_words(block.planes[plane], low | high << 1 << (63 - holes), high >> holes);
    }
  }
  ShortCuts<kWords> cuts;
  return cuts.template find<kHasHoles>(automaton, block, starts) &&
         write_masked_cuts(operation, cuts, size, sink);
}

PCRE_TO_CPP_LOCAL PCRE_TO_CPP_AVX512 PCRE_TO_CPP_NOINLINE inline bool split_few_masked_words(
    const Automaton& automaton, Operation operation, const Text& text, Sink& sink) {
  ShortCuts<kMostShortWords> cuts;
  return cuts.find(automaton, Isa::avx512, text) &&
         write_masked_cuts(operation, cuts, text.size(), sink);
}

PCRE_TO_CPP_LOCAL PCRE_TO_CPP_FUNCTION bool split_with_avx512(const Automaton& automaton,
                                                              Operation operation, const Text& text,
                                                              Sink& sink) {
  if (text.size() <= 64) return split_masked_words<1, false>(automaton, operation, text, sink);
  if (text.size() <= 128) return split_masked_words<2, false>(automaton, operation, text, sink);
  return split_few_masked_words(automaton, operation, text, sink);
}

#endif

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
