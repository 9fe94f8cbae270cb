#pragma once

#include <string>
#include <vector>

#include "block/column.h"
#include "block/file.h"

namespace blockfit {

// Columns put aside in a temporary file that has no name, so that it goes away however the process ends.
// One thread adds at a time; once adding is over, any number may read.
class SpillFile {
 public:
  // Where a column's buffers are: they follow each other from `position`, and then come its children's.
  struct Place {
    uint64_t position;
    size_t length;
    size_t validityBytes;
    size_t valueBytes;
    size_t offsetBytes;
    std::vector<Place> children;
  };

  explicit SpillFile(std::string folder);

  Place add(const Column& column);
  // A factor gets the field's levels as its dictionary.
  Column read(const Place& place, const Field& field) const;

  // Plain bytes. append() gives their position. Threads may put() and fill() at once, at different positions.
  uint64_t append(const Buffer& buffer);
  void put(const Buffer& buffer, uint64_t position) const;
  void fill(Buffer& buffer, size_t size, uint64_t position) const;

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::string folder_;
  Descriptor descriptor_;
  uint64_t size_ = 0;
};

}  // namespace blockfit
