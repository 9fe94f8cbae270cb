#pragma once

#include "block/column.h"
#include "sql/zstd.h"
#include "xdf/footer.h"

namespace blockfit::xdf {

// Pages are compressed if there is a `zstd`.
struct Compression {
  const Zstd* zstd = nullptr;
  int level = 0;
};

// Replaces the contents of `pages` with those of a column of one or more rows. The chunk's offset is left to the
// caller.
Chunk encodeChunk(const Column& column, Compression compression, Buffer& pages);

}  // namespace blockfit::xdf
