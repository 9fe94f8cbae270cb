#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "block/buffer.h"
#include "csv/dialect.h"

namespace blockfit::csv {

// Where the fields of some text are. A field lies between two consecutive separators, and a record is the fields up
// to a separator that is a line end. Whatever follows the last line end is an incomplete record, and is not listed.
class RecordIndex {
 public:
  // `text` starts at a record and is shorter than 2 GB. Its padding is overwritten.
  void scan(Buffer& text, const Dialect& dialect);

  // Positions in the text. The first is -1, standing before the first field.
  const uint32_t* separators() const { return separators_.as<uint32_t>(); }
  size_t records() const { return records_; }
  // The index in separators() of the one before the record; for records(), of the last line end.
  uint32_t before(size_t record) const { return lineEnds_.as<uint32_t>()[record]; }
  size_t fieldCount(size_t record) const { return before(record + 1) - before(record); }
  // Where a record starts in the text; for records(), where the incomplete one does.
  size_t start(size_t record) const { return separators()[before(record)] + 1U; }
  std::string_view field(const Buffer& text, size_t separator) const {
    const uint32_t begin = separators()[separator] + 1U;
    return {text.as<char>() + begin, separators()[separator + 1] - begin};
  }

  // Whether no quoted field holds a quote or an escape.
  bool quotesArePlain() const { return quotesArePlain_; }
  bool isAscii() const { return isAscii_; }
  // The records, in order, with a field for which isRunawayQuote().
  const std::vector<uint32_t>& runaways() const { return runaways_; }

  // Lists a short record again with empty fields up to `width`, and gives its new before(). The added fields start up
  // to `width` bytes after the record's end. Pointers from separators() go stale.
  uint32_t padded(size_t record, size_t width);

 private:
  Buffer separators_;
  Buffer lineEnds_;
  std::vector<uint32_t> runaways_;
  size_t records_ = 0;
  bool quotesArePlain_ = true;
  bool isAscii_ = true;
};

}  // namespace blockfit::csv
