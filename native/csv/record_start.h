#pragma once

#include "block/file.h"
#include "csv/dialect.h"

namespace blockfit::csv {

// The likely start of the first record at or after `begin`, which is not 0. Only the text before can prove it, since
// a line break may be inside quotes.
uint64_t guessRecordStart(const ByteSource& bytes, uint64_t begin, uint64_t end, const Dialect& dialect);

// Line breaks (LF, CRLF or CR) that start before `offset`.
uint64_t countLines(const ByteSource& bytes, uint64_t offset);

}  // namespace blockfit::csv
