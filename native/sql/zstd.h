#pragma once

// Zstandard, borrowed from the copy inside DuckDB's library, so that the addon needs no library of its own.
// No database is opened. Any thread may call these.
#include <string_view>

#include "block/value.h"

namespace blockfit {

class Zstd {
 public:
  // `locate` gives the library's path. It is called only if the library is not loaded yet.
  static const Zstd& load(const Value::Function& locate);

  // Both replace the contents of `out`.
  void compress(std::string_view plain, int level, Buffer& out) const;
  // False unless `packed` is sound and holds exactly `size` bytes.
  bool decompress(std::string_view packed, size_t size, Buffer& out) const;

 private:
  explicit Zstd(const std::string& library);

  size_t (*bound_)(size_t) = nullptr;
  size_t (*compress_)(void*, size_t, const void*, size_t, int) = nullptr;
  size_t (*decompress_)(void*, size_t, const void*, size_t) = nullptr;
};

}  // namespace blockfit
