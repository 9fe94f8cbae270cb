#pragma once

#include <string>
#include <string_view>

namespace blockfit {

// Whether `text` is well-formed UTF-8: shortest forms only, no surrogates, nothing above U+10FFFF.
bool isUtf8(std::string_view text);

// `text` with U+FFFD for each byte that is not part of a well-formed character.
std::string repairUtf8(std::string_view text);

}  // namespace blockfit
