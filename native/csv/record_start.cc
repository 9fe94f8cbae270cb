#include "csv/record_start.h"

#include <algorithm>

namespace blockfit::csv {
namespace {

constexpr size_t kWindow = 32 << 10;
constexpr size_t kNone = std::string_view::npos;

// Looks for the first quote that shows its role: one with a separator only before it opens a field, one with a
// separator only after it closes one. If it closes one, the text began inside quotes, and this gives its position.
size_t firstClosingQuote(std::string_view text, size_t from, const Dialect& dialect) {
  for (size_t at = text.find(*dialect.quote, from); at != kNone;) {
    const size_t after = text.find_first_not_of(*dialect.quote, at);
    if (after == kNone) break;
    if ((after - at) % 2 == 1 && text[at - 1] != dialect.escape) {
      return !dialect.isSeparator(text[at - 1]) && dialect.isSeparator(text[after]) ? after - 1 : kNone;
    }
    at = text.find(*dialect.quote, after);
  }
  return kNone;
}

}  // namespace

uint64_t guessRecordStart(const ByteSource& bytes, uint64_t begin, uint64_t end, const Dialect& dialect) {
  Buffer window;
  for (uint64_t offset = begin - 1; offset < end; offset += window.size()) {
    window.resize(std::min<uint64_t>(kWindow, bytes.size() - offset));
    bytes.read(offset, window.size(), window.data());
    const std::string_view text = window.text();
    const size_t lineEnd = text.find_first_of("\r\n");
    if (lineEnd == kNone) continue;
    const size_t closing = dialect.quote && dialect.multiLine ? firstClosingQuote(text, lineEnd, dialect) : kNone;
    if (closing == kNone) return offset + lineEnd + 1;
    size_t at = closing + 1;
    while (at < text.size() && !isLineEnd(text[at])) at = endOfField(text, at + 1, false, dialect);
    return std::min(offset + at + 1, bytes.size());
  }
  return end;
}

uint64_t countLines(const ByteSource& bytes, uint64_t offset) {
  uint64_t lines = 0;
  Buffer window;
  // Each window starts with the last byte of the one before.
  window.push('\n');
  for (uint64_t at = 0; at < offset; at += window.size() - 1) {
    window.data()[0] = window.data()[window.size() - 1];
    window.resize(1 + std::min<uint64_t>(8 * kWindow, offset - at));
    bytes.read(at, window.size() - 1, window.data() + 1);
    const char* text = window.as<char>();
    uint32_t breaks = 0;
    for (size_t i = 1; i < window.size(); ++i)
      breaks += (text[i] == '\r') | ((text[i] == '\n') & (text[i - 1] != '\r'));
    lines += breaks;
  }
  return lines;
}

}  // namespace blockfit::csv
