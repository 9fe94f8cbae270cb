#pragma once

#include <vector>

#include "block/column.h"
#include "sql/zstd.h"
#include "xdf/footer.h"
#include "xdf/page.h"

namespace blockfit::xdf {

// Decodes one column of a row group, a page at a time, on one thread. It borrows its arguments, and throws Damage.
class ChunkReader {
 public:
  // `readAhead` is how many bytes to ask of the file at once. `zstd` is null unless the chunk is compressed.
  ChunkReader(const ByteSource& file, const Chunk& chunk, const Field& field, size_t readAhead, const Zstd* zstd);

  // The next page, which must have this many rows. Factor codes refer to the field's levels. `scratch` may be shared
  // among readers.
  Column next(size_t rows, Buffer& scratch);
  // After the last page.
  void checkEnd() const;

 private:
  std::string_view peek(size_t size);
  // The view lasts until the next call.
  std::string_view nextPage(PageHeader& header);
  void readDictionary();
  // These three read `present` values, for the column's rows that are not missing.
  void readIndices(Cursor& in, size_t present, uint32_t* indices) const;
  void readFixed(Cursor& in, size_t present, Column& column, Buffer& scratch) const;
  void readText(Cursor& in, size_t present, Column& column, Buffer& scratch) const;

  const ByteSource& file_;
  const Chunk& chunk_;
  const Field& field_;
  size_t readAhead_;
  const Zstd* zstd_;
  // Bytes of a decoded value, before int8 and int16 are narrowed.
  size_t width_;

  Buffer window_;
  Buffer unpacked_;
  size_t windowUsed_ = 0;
  uint64_t fetched_ = 0;
  uint32_t headersCrc_ = 0;

  size_t entryCount_ = 0;
  // The dictionary's values; for a factor, its codes.
  Buffer entries_;
  // Into `entries_`, for strings and binaries.
  std::vector<std::string_view> texts_;
  // Whether each 4-byte entry is one more than the last, so that an addition replaces the look-up.
  bool consecutive_ = false;
};

}  // namespace blockfit::xdf
