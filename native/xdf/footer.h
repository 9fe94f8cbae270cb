// The Parquet footer, with what XDF adds to it (docs/xdf-format.md).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "block/file.h"
#include "block/schema.h"

namespace blockfit::xdf {

constexpr std::string_view kMagic = "PAR1";
constexpr int kFormatVersion = 1;

// Parquet's physical types.
enum class Physical : uint8_t { kBoolean = 0, kInt32 = 1, kInt64 = 2, kFloat = 4, kDouble = 5, kBytes = 6, kFixed = 7 };

Physical physicalOf(Kind kind);

// Parquet's numbers for the ways in which XDF compresses pages.
enum class Codec : uint8_t { kNone = 0, kZstd = 6 };

// The smallest and largest value, each as a PLAIN page holds it, but for a string's length.
struct Bounds {
  std::string min;
  std::string max;
};

// One column of one row group.
struct Chunk {
  uint64_t offset = 0;
  uint64_t size = 0;
  // What `size` would be without compression.
  uint64_t plainSize = 0;
  Codec codec = Codec::kNone;
  // The dictionary page with its header; 0 if there is none.
  uint64_t dictionarySize = 0;
  uint64_t missing = 0;
  std::optional<Bounds> bounds;
  // Of all page headers, which hold the pages' own CRCs. It ties each page to its place in this file.
  uint32_t headersCrc = 0;
};

struct RowGroup {
  size_t rows = 0;
  std::vector<Chunk> chunks;
};

struct Footer {
  std::vector<Physical> types;
  std::vector<RowGroup> groups;
  // JSON that only TypeScript reads: the columns' types, levels and descriptions.
  std::string description;
  // Where the pages end and the footer starts.
  uint64_t start = 0;
  uint32_t checksum = 0;
};

// All that follows the pages. Sets the footer's checksum.
Buffer encodeFooter(Footer& footer, const Schema& schema);

// Checks the version, the checksum, and that the chunks tile the file. Errors name the file.
Footer readFooter(const ByteSource& file);
// The same, for a file that must still be the one whose footer had `checksum`.
Footer readFooter(const ByteSource& file, const Value& checksum);

// TypeScript's FileSummary: {size, checksum, blockRows, ranges}.
Value summarize(const Footer& footer, uint64_t fileSize);

}  // namespace blockfit::xdf
