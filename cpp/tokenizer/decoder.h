// From ids to text, whole or part by part.
//
// Each id's string goes through the decoder's steps, and a step holds back what later ids could
// still change. In the middle of a text, most ids always give the same bytes. The generator has
// worked those out, so they are only copied.
#ifndef PCRE_TO_CPP_TOKENIZER_DECODER_H_
#define PCRE_TO_CPP_TOKENIZER_DECODER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/tokenizer.h"
#include "tokenizer/repair.h"
#include "tokenizer/tables.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

// For the member of that name, once the others are set.
PCRE_TO_CPP_FUNCTION std::vector<int16_t> joined_bytes(const Decoder& decoder, const Names& names);

class Decoding {
 public:
  // With `for_text`, the steps replace bad bytes as they should. Those that they let pass are left
  // for the caller to repair.
  PCRE_TO_CPP_FUNCTION Decoding(const Tables& tables, bool skips_special, bool for_text);

  // What is now certain. After the last part, a new text starts. A bad id changes nothing, if it
  // comes alone.
  PCRE_TO_CPP_FUNCTION std::string feed(const uint32_t* ids, size_t count, bool is_last);

 private:
  struct State {
    std::string held;
    bool is_holding = false;
    bool is_past_start = false;  // As the step's `which` understands that.
    uint32_t stripped = 0;
  };

  PCRE_TO_CPP_FUNCTION bool is_usual(uint32_t id) const;
  PCRE_TO_CPP_FUNCTION const uint32_t* copy_usual(const uint32_t* id, const uint32_t* end);
  PCRE_TO_CPP_FUNCTION size_t copy_bytes(const uint32_t* ids, const uint32_t* end, char* out) const;
  PCRE_TO_CPP_FUNCTION void push_id(uint32_t id);
  PCRE_TO_CPP_FUNCTION void push(size_t first_step, std::string token);
  PCRE_TO_CPP_FUNCTION void release(size_t index, bool is_last);
  PCRE_TO_CPP_FUNCTION void run_text_step(const DecoderStep& step, State& state, bool is_last);

  const Tables& tables_;
  const std::vector<DecoderStep>& steps_;
  bool skips_special_;
  bool for_text_;
  bool looks_at_last_ = false;
  bool is_under_way_;          // No step can take a token for one at the start any more.
  std::vector<State> states_;  // Of the token steps, and then the text steps.
  std::string out_;
  uint64_t most_ = 64 << 20;  // Bytes in any one string. It grows with each id.
};

// Gives well-formed text.
class TextDecoding final : public StreamCalls {
 public:
  TextDecoding(const Tables& tables, bool skips_special) : decoding_(tables, skips_special, true) {}

  std::string feed(const uint32_t* ids, size_t count, bool is_last) override {
    std::string text = decoding_.feed(ids, count, is_last);
    repair_part(text, held_, is_last);
    return text;
  }

 private:
  Decoding decoding_;
  std::string held_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer

#endif  // PCRE_TO_CPP_TOKENIZER_DECODER_H_
