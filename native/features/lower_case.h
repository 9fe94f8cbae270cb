#pragma once

#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "block/buffer.h"

namespace blockfit {

// Lower-cases UTF-8 as Java does in a neutral locale. Threads may share one.
class LowerCaser {
 public:
  // Each upper-case code point past ASCII and then its lower case, ascending. The host's Unicode tables supply them.
  explicit LowerCaser(std::span<const int32_t> pairs);

  void append(std::string_view text, Buffer& out) const;

 private:
  char32_t lower(char32_t point) const;
  bool isCased(char32_t point) const;
  bool wordHasCased(std::u32string_view points, size_t from, ptrdiff_t direction) const;

  std::vector<std::pair<char32_t, char32_t>> pairs_;
  std::vector<char32_t> lowers_;
};

}  // namespace blockfit
