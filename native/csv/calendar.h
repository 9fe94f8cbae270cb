#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace blockfit::csv {

constexpr int64_t kMicrosPerDay = 86'400'000'000;

// A moment in the proleptic Gregorian calendar, as text gave it.
struct Moment {
  // Since 1970, in UTC.
  int64_t micros;
  bool hasTime;
  // False if the text had digits finer than a microsecond.
  bool isExact;
};

// 2012-01-31 or 2012/1/31, then perhaps a time of 9:05, 09:05:00 or 09:05:00.25 after a space or T, then perhaps Z,
// UTC or an offset.
std::optional<Moment> parseIsoMoment(std::string_view text);

// A pattern has strptime's %Y %y %m %d %b %B %H %I %p %M %S %z and %%, and %1 to %6 for that many digits of a fraction
// of a second. In reading, %S also takes a fraction unless the pattern goes on to one, and a %y below `centuryCutoff`
// is in the 2000s. %T reads a time of day as parseIsoMoment() does, or one that ends in AM or PM.
std::optional<Moment> parseMoment(std::string_view text, std::string_view pattern, int centuryCutoff);

// In writing, %f is a point and as many digits as the fraction needs, if any, and %z is Z.
void formatMoment(int64_t days, int64_t microsOfDay, std::string_view pattern, std::string& out);

}  // namespace blockfit::csv
