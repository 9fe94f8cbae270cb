#pragma once

#include "block/column.h"
#include "xdf/footer.h"

namespace blockfit::xdf {

// Replaces the contents of `pages` with those of a column of one or more rows. The chunk's offset is left to the
// caller.
Chunk encodeChunk(const Column& column, Buffer& pages);

}  // namespace blockfit::xdf
