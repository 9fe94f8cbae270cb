#include "sql/zstd.h"

#include <atomic>

#include "sql/api.h"

namespace blockfit {

// These are exported, though outside the C API; DuckDB's version is pinned. They keep their C++ names.
Zstd::Zstd(const std::string& library) {
  duck::findFunction(library, "_ZN11duckdb_zstd18ZSTD_compressBoundEm", bound_);
  duck::findFunction(library, "_ZN11duckdb_zstd13ZSTD_compressEPvmPKvmi", compress_);
  duck::findFunction(library, "_ZN11duckdb_zstd15ZSTD_decompressEPvmPKvm", decompress_);
}

const Zstd& Zstd::load(const Value::Function& locate) {
  static std::atomic<bool> loaded = false;
  // Asked for before the static is guarded, so that no thread waits on another's JavaScript.
  const std::string library = loaded ? "" : locate({}).string();
  static const Zstd zstd(library);
  loaded = true;
  return zstd;
}

// An error comes back as a size near the largest there is.
void Zstd::compress(std::string_view plain, int level, Buffer& out) const {
  out.resize(bound_(plain.size()));
  const size_t size = compress_(out.data(), out.size(), plain.data(), plain.size(), level);
  if (size > out.size()) throw std::bad_alloc();
  out.resize(size);
}

bool Zstd::decompress(std::string_view packed, size_t size, Buffer& out) const {
  out.clear();
  out.resize(size);
  return decompress_(out.data(), size, packed.data(), packed.size()) == size;
}

}  // namespace blockfit
