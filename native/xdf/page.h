#pragma once

#include "xdf/cursor.h"

namespace blockfit::xdf {

// Every data page but a chunk's last has this many rows, so that one page of each column makes a block.
constexpr size_t kPageRows = 8192;
constexpr size_t kLongestPageHeader = 48;

// Parquet's numbers for the encodings that XDF uses.
enum class Encoding : uint8_t { kPlain = 0, kRle = 3, kDictionary = 8 };

struct PageHeader {
  bool isDictionary = false;
  Encoding encoding = Encoding::kPlain;
  // Rows, or a dictionary's entries.
  size_t count = 0;
  // As stored, and before compression.
  size_t size = 0;
  size_t plainSize = 0;
  uint32_t crc = 0;
};

void writePageHeader(const PageHeader& header, Buffer& out);
// Accepts only the very bytes that writePageHeader() gives, since a page's CRC does not cover its header.
PageHeader readPageHeader(Cursor& in);

}  // namespace blockfit::xdf
