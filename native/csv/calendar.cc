#include "csv/calendar.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "csv/parse_value.h"

namespace blockfit::csv {
namespace {

constexpr std::array<std::string_view, 12> kMonths{"January",   "February", "March",    "April",
                                                   "May",       "June",     "July",     "August",
                                                   "September", "October",  "November", "December"};

// Years are counted from March, which puts the leap day last. An era is 400 years, or 146,097 days.
constexpr int64_t kDaysInEra = 146'097;
constexpr int64_t kDaysBefore1970 = 719'468;

int64_t daysBeforeYear(int64_t yearOfEra) { return yearOfEra * 365 + yearOfEra / 4 - yearOfEra / 100; }
int64_t daysBeforeMonth(int64_t monthFromMarch) { return (153 * monthFromMarch + 2) / 5; }

struct Parts {
  int year = 1970;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int micros = 0;
  int offsetMinutes = 0;
  bool hasTime = false;
  bool isExact = true;

  std::optional<Moment> moment() const {
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const int daysInMonth = month == 2 ? 28 + leap : 30 + (month + month / 8) % 2;
    if (month < 1 || month > 12 || day < 1 || day > daysInMonth || hour > 23 || minute > 59 || second > 59) return {};
    const int64_t fromMarch = year + 400 - (month <= 2);
    const int64_t days = (fromMarch / 400 - 1) * kDaysInEra + daysBeforeYear(fromMarch % 400) +
                         daysBeforeMonth((month + 9) % 12) + day - 1 - kDaysBefore1970;
    const int64_t seconds = (hour * 60 + minute - offsetMinutes) * 60 + second;
    return Moment{days * kMicrosPerDay + seconds * 1'000'000 + micros, hasTime, isExact};
  }
};

// Each method takes its piece from the front of the text, or gives false.
struct Reader {
  std::string_view rest;
  Parts parts;

  bool startsWithDigit() const { return !rest.empty() && isDigit(rest.front()); }
  bool letter(char wanted) { return rest.starts_with(wanted) && (rest.remove_prefix(1), true); }
  bool word(std::string_view wanted) {
    return equalsIgnoringCase(rest.substr(0, wanted.size()), wanted) && (rest.remove_prefix(wanted.size()), true);
  }

  bool number(int& value, int fewest, int most) {
    int digits = 0;
    for (value = 0; digits < most && startsWithDigit(); ++digits, rest.remove_prefix(1))
      value = value * 10 + rest[0] - '0';
    return digits >= fewest;
  }

  bool fraction() {
    if (!startsWithDigit()) return false;
    for (int scale = 100'000; startsWithDigit(); scale /= 10, rest.remove_prefix(1)) {
      parts.micros += (rest[0] - '0') * scale;
      parts.isExact &= scale != 0 || rest[0] == '0';
    }
    return true;
  }

  bool zone() {
    if (letter('Z') || word("UTC")) return true;
    const int sign = letter('-') ? -1 : letter('+');
    int hours = 0;
    int minutes = 0;
    if (sign == 0 || !number(hours, 2, 2) || ((letter(':') || startsWithDigit()) && !number(minutes, 2, 2)))
      return false;
    parts.offsetMinutes = sign * (hours * 60 + minutes);
    return hours <= 18 && minutes < 60;
  }

  bool monthName() {
    for (parts.month = 1; parts.month <= 12; ++parts.month) {
      if (word(kMonths[parts.month - 1]) || word(kMonths[parts.month - 1].substr(0, 3))) return true;
    }
    return false;
  }

  bool clock() {
    parts.hasTime = true;
    if (!number(parts.hour, 1, 2) || !letter(':') || !number(parts.minute, 2, 2)) return false;
    return !letter(':') || (number(parts.second, 2, 2) && (!letter('.') || fraction()));
  }

  bool isoTime() { return clock() && (rest.empty() || (letter(' '), zone())); }
};

void appendNumber(int64_t value, size_t width, std::string& out) {
  std::array<char, 20> digits;
  const size_t size = std::to_chars(digits.data(), digits.data() + digits.size(), std::abs(value)).ptr - digits.data();
  if (value < 0) out += '-';
  out.append(width - std::min(width, size), '0').append(digits.data(), size);
}

}  // namespace

std::optional<Moment> parseIsoMoment(std::string_view text) {
  Reader in{text};
  if (!in.number(in.parts.year, 4, 4)) return {};
  const char mark = in.rest.starts_with('/') ? '/' : '-';
  if (!in.letter(mark) || !in.number(in.parts.month, 1, 2) || !in.letter(mark) || !in.number(in.parts.day, 1, 2))
    return {};
  if ((in.letter(' ') || in.letter('T')) && !in.isoTime()) return {};
  return in.rest.empty() ? in.parts.moment() : std::nullopt;
}

std::optional<Moment> parseMoment(std::string_view text, std::string_view pattern, int centuryCutoff) {
  Reader in{text};
  Parts& parts = in.parts;
  std::optional<bool> afternoon;
  const auto directive = [&](char letter, std::string_view following) {
    switch (letter) {
      case 'Y':
        return in.number(parts.year, 4, 4);
      case 'y':
        return in.number(parts.year, 2, 2) && (parts.year += parts.year < centuryCutoff ? 2000 : 1900, true);
      case 'm':
        return in.number(parts.month, 1, 2);
      case 'b':
      case 'B':
        return in.monthName();
      case 'd':
        return in.number(parts.day, 1, 2);
      case 'H':
      case 'I':
        parts.hasTime = true;
        return in.number(parts.hour, 1, 2);
      case 'M':
        return in.number(parts.minute, 1, 2);
      case 'S':
        return in.number(parts.second, 1, 2) && (following.starts_with('.') || !in.letter('.') || in.fraction());
      case 'p':
        afternoon = in.word("PM");
        return *afternoon || in.word("AM");
      case 'z':
        return in.zone();
      case 'T':
        if (!in.clock()) return false;
        if (in.rest.empty()) return true;
        in.letter(' ');
        if (in.zone()) return true;
        afternoon = in.word("PM");
        return *afternoon || in.word("AM");
      default:
        return isDigit(letter) ? in.fraction() : in.letter(letter);
    }
  };
  for (size_t at = 0; at < pattern.size(); ++at) {
    const bool isDirective = pattern[at] == '%' && at + 1 < pattern.size();
    at += isDirective;
    if (!(isDirective ? directive(pattern[at], pattern.substr(at + 1)) : in.letter(pattern[at]))) return {};
  }
  if (!in.rest.empty() || (afternoon && (parts.hour < 1 || parts.hour > 12))) return {};
  if (afternoon) parts.hour = parts.hour % 12 + (*afternoon ? 12 : 0);
  return parts.moment();
}

void formatMoment(int64_t days, int64_t microsOfDay, std::string_view pattern, std::string& out) {
  const int64_t shifted = days + kDaysBefore1970;
  const int64_t era = (shifted - (shifted < 0 ? kDaysInEra - 1 : 0)) / kDaysInEra;
  const int64_t dayOfEra = shifted - era * kDaysInEra;
  const int64_t yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36'524 - dayOfEra / 146'096) / 365;
  const int64_t dayOfYear = dayOfEra - daysBeforeYear(yearOfEra);
  const int64_t monthFromMarch = (5 * dayOfYear + 2) / 153;
  const int64_t month = (monthFromMarch + 2) % 12 + 1;
  const int64_t year = era * 400 + yearOfEra + (month <= 2);
  const int64_t seconds = microsOfDay / 1'000'000;
  const int64_t micros = microsOfDay % 1'000'000;
  const auto directive = [&](char letter) {
    switch (letter) {
      case 'Y':
        return appendNumber(year, 4, out);
      case 'y':
        return appendNumber(std::abs(year) % 100, 2, out);
      case 'm':
        return appendNumber(month, 2, out);
      case 'b':
      case 'B':
        return void(out += kMonths[month - 1].substr(0, letter == 'b' ? 3 : 9));
      case 'd':
        return appendNumber(dayOfYear - daysBeforeMonth(monthFromMarch) + 1, 2, out);
      case 'H':
        return appendNumber(seconds / 3600, 2, out);
      case 'I':
        return appendNumber((seconds / 3600 + 11) % 12 + 1, 2, out);
      case 'p':
        return void(out += seconds < 43'200 ? "AM" : "PM");
      case 'M':
        return appendNumber(seconds / 60 % 60, 2, out);
      case 'S':
        return appendNumber(seconds % 60, 2, out);
      case 'z':
        return void(out += 'Z');
      case 'f':
        if (micros == 0) return;
        appendNumber(micros, 6, out += '.');
        return out.resize(out.find_last_not_of('0') + 1);
      default:
        if (letter < '1' || letter > '6') return void(out += letter);
        appendNumber(micros, 6, out);
        out.resize(out.size() - ('6' - letter));
    }
  };
  for (size_t at = 0; at < pattern.size(); ++at) {
    if (pattern[at] == '%' && at + 1 < pattern.size()) {
      directive(pattern[++at]);
    } else {
      out += pattern[at];
    }
  }
}

}  // namespace blockfit::csv
