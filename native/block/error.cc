#include "block/error.h"

#include "block/utf8.h"

namespace blockfit {

std::string quote(std::string_view text) {
  constexpr size_t kLongest = 60;
  constexpr std::string_view kHex = "0123456789abcdef";
  const bool readable = isUtf8(text);
  size_t length = std::min(text.size(), kLongest);
  while (readable && length < text.size() && (text[length] & 0xC0) == 0x80) ++length;
  std::string quoted(1, '"');
  for (const char letter : text.substr(0, length)) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 0x20 || (byte >= 0x80 && !readable)) {
      quoted += concat("\\x", kHex[byte >> 4], kHex[byte & 15]);
    } else {
      quoted += letter;
    }
  }
  return quoted + (length < text.size() ? "...\"" : "\"");
}

Error mismatch(const char* code, std::string_view where, std::string_view wanted, std::string_view found,
               std::string_view remedy) {
  return {code, concat(where, ": wanted ", wanted, ", found ", found, remedy.empty() ? "." : ". ", remedy)};
}

void throwInternal(std::string_view expectation) {
  throw Error("INTERNAL",
              concat("The engine expected ", expectation, ". This is a fault in blockfit; please report it."));
}

}  // namespace blockfit
