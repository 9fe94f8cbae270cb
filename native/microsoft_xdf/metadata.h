// What a file in Microsoft's XDF format says of itself. The layout is in docs/microsoft-xdf.md; it was learnt from
// samples, so whatever they did not show is refused by name.
#pragma once

#include <vector>

#include "block/file.h"
#include "block/schema.h"

namespace blockfit::microsoft_xdf {

// One column of one block, as a zlib stream.
struct Chunk {
  uint64_t offset = 0;
  // Without the 8 bytes that follow a stream of text, and give its unpacked length.
  uint64_t size = 0;
};

struct Variable {
  // Of the kind int32, float32, float64, factor or string.
  Field field;
  // The stored bounds, where both are present and in order.
  bool hasBounds = false;
  double low = 0;
  double high = 0;
};

struct Metadata {
  std::vector<Variable> variables;
  std::vector<uint64_t> blockRows;
  // At block * variables.size() + variable. Each lies inside the file.
  std::vector<Chunk> chunks;
  // Tells one file from another that has taken its place.
  uint32_t checksum = 0;
};

// Safe on any bytes: it gives sound metadata or throws an Error.
Metadata readMetadata(const ByteSource& file);

Error unsupported(std::string_view where, std::string_view wanted, std::string_view found);

}  // namespace blockfit::microsoft_xdf
