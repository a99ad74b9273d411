// Maps each code point to a number, where the 256 classes of a ClassTable are too few.
#ifndef PCRE_TO_CPP_UNICODE_CODE_POINT_TABLE_H_
#define PCRE_TO_CPP_UNICODE_CODE_POINT_TABLE_H_

#include <cstddef>
#include <cstdint>

#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// A trie with six bits a level. Equal leaves and pages are stored once.
struct CodePointTable {
  // For each 4,096 code points, where their page starts in this array. A page has 64 leaf numbers.
  const uint16_t* index;
  const uint32_t* leaves;

  constexpr uint32_t of(uint32_t code_point) const {
    const size_t leaf = index[index[code_point >> 12] + (code_point >> 6 & 63)];
    return leaves[leaf * 64 + (code_point & 63)];
  }
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_UNICODE_CODE_POINT_TABLE_H_
