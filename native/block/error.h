#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace blockfit {

// Joins text and numbers into a message.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  const auto add = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_arithmetic_v<Part> && !std::is_same_v<Part, char>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (add(parts), ...);
  return text;
}

// Users' text inside a message: quoted, shortened, and with control bytes spelt out.
std::string quote(std::string_view text);

// Reaches JavaScript as a BlockfitError. The codes are listed in bindings/support/error.ts.
class Error : public std::runtime_error {
 public:
  // `code` must be a literal.
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}
  const char* code() const { return code_; }

 private:
  const char* code_;
};

// The usual wording: "WHERE: wanted WANTED, found FOUND. REMEDY"
Error mismatch(const char* code, std::string_view where, std::string_view wanted, std::string_view found,
               std::string_view remedy);

[[noreturn]] void throwInternal(std::string_view expectation);

// Checks what the TypeScript side should have ensured. It stays on in release builds.
inline void require(bool condition, std::string_view expectation) {
  if (!condition) [[unlikely]]
    throwInternal(expectation);
}

}  // namespace blockfit
