#include "sql/query_error.h"

#include <array>

namespace blockfit {
namespace {

struct Category {
  std::string_view prefix;
  const char* code;
};

constexpr std::array<Category, 10> kCategories{{
    {"Invalid Input Error: ", "INVALID_DATA"},
    {"Conversion Error: ", "INVALID_DATA"},
    {"Out of Range Error: ", "INVALID_DATA"},
    {"Invalid Error: ", "INVALID_DATA"},
    {"IO Error: ", "IO_FAILED"},
    {"Permission Error: ", "UNSUPPORTED"},
    {"Not implemented Error: ", "UNSUPPORTED"},
    {"Parser Error: ", "SYNTAX_ERROR"},
    {"Binder Error: ", "INVALID_ARGUMENT"},
    {"Catalog Error: ", "INVALID_ARGUMENT"},
}};

std::string_view before(std::string_view text, std::string_view mark) { return text.substr(0, text.find(mark)); }

// Plain arithmetic raises DuckDB's own errors. They get the class that Spark gives the same overflow.
std::string withOverflowClass(std::string_view text) {
  const auto has = [text](std::string_view part) { return text.find(part) != std::string_view::npos; };
  text = before(text, " when casting from source column");
  const bool operation = text.starts_with("Overflow ");
  const bool narrowing = text.starts_with("Type INT") || text.starts_with("Casting value ");
  if (!operation && !narrowing && !text.starts_with("Could not cast value ")) return std::string(text);
  if (has("DECIMAL") || has("of INT128")) return concat("[NUMERIC_VALUE_OUT_OF_RANGE] ", text);
  return concat(has("of INT8 ") || has("of INT16 ") ? "[BINARY_ARITHMETIC_OVERFLOW] " : "[ARITHMETIC_OVERFLOW] ", text);
}

}  // namespace

Error toQueryError(std::string_view message) {
  constexpr std::string_view kWrapper = "pending query result\nError: ";
  if (const size_t at = message.find(kWrapper); at != std::string_view::npos)
    message.remove_prefix(at + kWrapper.size());
  // The excerpt is of SQL that the user never saw.
  message = before(message, "\n\nLINE ");
  if (constexpr std::string_view kMemory = "Out of Memory Error: "; message.starts_with(kMemory)) {
    return {"LIMIT_EXCEEDED",
            concat("The query needs more memory than it may use: ", before(message.substr(kMemory.size()), "\n"),
                   ". Raise memoryLimit, or use fewer cores.")};
  }
  if (message.find("Max expression depth limit") != std::string_view::npos) {
    return {"LIMIT_EXCEEDED", "The query is nested more than 1000 deep. Break it into steps, and cache or write one."};
  }
  for (const auto& [prefix, code] : kCategories) {
    if (message.starts_with(prefix)) return {code, withOverflowClass(message.substr(prefix.size()))};
  }
  return {"INTERNAL", concat("DuckDB failed: ", message)};
}

}  // namespace blockfit
