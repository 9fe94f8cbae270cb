#pragma once

#include <cstdint>
#include <string_view>

namespace blockfit::xdf {

// The CRC-32 of gzip and Parquet. `earlier` is the result for the bytes that precede these.
uint32_t crc32(std::string_view bytes, uint32_t earlier = 0);

}  // namespace blockfit::xdf
