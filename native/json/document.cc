#include "json/document.h"

#include <charconv>
#include <limits>

namespace blockfit::json {
namespace {

constexpr int kDeepestNesting = 1000;
constexpr std::string_view kEscapeLetters = "bfnrt\"\\/";
constexpr std::string_view kEscaped = "\b\f\n\r\t\"\\/";

bool isDigit(char letter) { return letter >= '0' && letter <= '9'; }

bool isWordLetter(char letter) {
  return ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z') || isDigit(letter) || (letter & 0x80) != 0 ||
         std::string_view("_$@#*+-").find(letter) != std::string_view::npos;
}

// The code unit that \uXXXX at the start of `text` spells; above 0xFFFF if there is none.
uint32_t codeUnitAt(std::string_view text) {
  constexpr uint32_t kNone = 0x10000;
  uint32_t unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return kNone;
  return std::from_chars(&text[2], &text[2] + 4, unit, 16).ptr == &text[2] + 4 ? unit : kNone;
}

void appendUtf8(uint32_t point, std::string& out) {
  const int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
  out += static_cast<char>(more == 0 ? point : (0xFF80U >> more) | point >> (6 * more));
  for (int shift = 6 * (more - 1); shift >= 0; shift -= 6) out += static_cast<char>(0x80 | (point >> shift & 0x3F));
}

// Gives how many bytes the escape took. Half a surrogate pair becomes "?", as Java has it.
size_t appendUnicodeEscape(std::string_view text, std::string& out) {
  const uint32_t first = codeUnitAt(text);
  const uint32_t second = codeUnitAt(text.substr(6));
  const bool paired = first >> 10 == 0xD800 >> 10 && second >> 10 == 0xDC00 >> 10;
  if (paired) {
    appendUtf8(0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF)), out);
  } else {
    appendUtf8(first >> 11 == 0xD800 >> 11 ? '?' : first, out);
  }
  return paired ? 12 : 6;
}

}  // namespace

Syntax::Syntax(const Value& options)
    : comments(options["allowComments"].flag()),
      singleQuotes(options["allowSingleQuotes"].flag()),
      unquotedFieldNames(options["allowUnquotedFieldNames"].flag()),
      numericLeadingZeros(options["allowNumericLeadingZeros"].flag()),
      backslashEscapingAnyCharacter(options["allowBackslashEscapingAnyCharacter"].flag()),
      unquotedControlChars(options["allowUnquotedControlChars"].flag()),
      nonNumericNumbers(options["allowNonNumericNumbers"].flag()) {}

std::string_view Node::decoded(std::string& scratch) const {
  if (!hasEscapes) return text;
  scratch.clear();
  for (size_t at = 0; at < text.size();) {
    if (text[at] != '\\') {
      scratch += text[at++];
    } else if (text[at + 1] == 'u') {
      at += appendUnicodeEscape(text.substr(at), scratch);
    } else {
      const size_t known = kEscapeLetters.find(text[at + 1]);
      scratch += known == std::string_view::npos ? text[at + 1] : kEscaped[known];
      at += 2;
    }
  }
  return scratch;
}

bool parseNamedNumber(std::string_view text, double& value) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const bool positive = text == "Infinity" || text == "+Infinity" || text == "+INF";
  const bool negative = text == "-Infinity" || text == "-INF";
  value = std::numeric_limits<double>::quiet_NaN();
  if (positive || negative) value = positive ? kInfinity : -kInfinity;
  return positive || negative || text == "NaN";
}

Document::Outcome Document::parse(std::string_view text) {
  text_ = text;
  at_ = 0;
  nodes_.clear();
  skipSpace();
  if (at_ == text_.size()) return Outcome::kBlank;
  return parseValue(0) ? Outcome::kValue : Outcome::kMalformed;
}

void Document::skipSpace() {
  for (;;) {
    const char letter = peek();
    if (letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r') {
      ++at_;
    } else if (letter != '/' || !syntax_.comments) {
      return;
    } else if (text_.substr(at_).starts_with("//")) {
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
    } else {
      const size_t close = text_.substr(at_).starts_with("/*") ? text_.find("*/", at_ + 2) : std::string_view::npos;
      if (close == std::string_view::npos) return;
      at_ = close + 2;
    }
  }
}

bool Document::parseValue(int depth) {
  skipSpace();
  const char letter = peek();
  if (letter == '{') return parseContainer(Token::kObject, '}', depth);
  if (letter == '[') return parseContainer(Token::kArray, ']', depth);
  if (isQuote(letter)) return parseString();
  const bool negativeNumber = letter == '-' && at_ + 1 < text_.size() && isDigit(text_[at_ + 1]);
  return isDigit(letter) || negativeNumber ? parseNumber() : parseWord();
}

bool Document::parseContainer(Token token, char close, int depth) {
  if (depth >= kDeepestNesting) return false;
  const size_t index = nodes_.size();
  const size_t start = at_++;
  nodes_.push_back({token});
  skipSpace();
  if (!take(close)) {
    do {
      if ((token == Token::kObject && !parseName()) || !parseValue(depth + 1)) return false;
      skipSpace();
    } while (take(','));
    if (!take(close)) return false;
  }
  nodes_[index].extent = static_cast<uint32_t>(nodes_.size() - index);
  nodes_[index].text = text_.substr(start, at_ - start);
  return true;
}

bool Document::parseName() {
  skipSpace();
  if (isQuote(peek())) {
    if (!parseString()) return false;
  } else {
    const size_t start = at_;
    while (syntax_.unquotedFieldNames && isWordLetter(peek())) ++at_;
    if (at_ == start) return false;
    nodes_.push_back({.token = Token::kString, .text = text_.substr(start, at_ - start)});
  }
  skipSpace();
  return take(':');
}

bool Document::skipEscape() {
  if (at_ + 1 >= text_.size()) return false;
  const char letter = text_[at_ + 1];
  const bool known = letter == 'u' ? codeUnitAt(text_.substr(at_)) <= 0xFFFF
                                   : kEscapeLetters.find(letter) != std::string_view::npos || isQuote(letter) ||
                                         syntax_.backslashEscapingAnyCharacter;
  at_ += 2;
  return known;
}

bool Document::parseString() {
  const char quote = text_[at_++];
  const size_t start = at_;
  Node node{Token::kString};
  while (at_ < text_.size()) {
    const char letter = text_[at_];
    if (letter == quote) {
      node.text = text_.substr(start, at_++ - start);
      nodes_.push_back(node);
      return true;
    }
    if (letter == '\\') {
      node.hasEscapes = true;
      if (!skipEscape()) return false;
    } else {
      if (static_cast<uint8_t>(letter) < ' ' && !syntax_.unquotedControlChars) return false;
      ++at_;
    }
  }
  return false;
}

bool Document::skipDigits() {
  const size_t start = at_;
  while (isDigit(peek())) ++at_;
  return at_ > start;
}

bool Document::parseNumber() {
  const size_t start = at_;
  take('-');
  const size_t digits = at_;
  skipDigits();
  if (text_[digits] == '0' && at_ - digits > 1 && !syntax_.numericLeadingZeros) return false;
  const size_t whole = at_;
  if (take('.') && !skipDigits()) return false;
  if (take('e') || take('E')) {
    if (!take('+')) take('-');
    if (!skipDigits()) return false;
  }
  nodes_.push_back({.token = at_ == whole ? Token::kInteger : Token::kReal, .text = text_.substr(start, at_ - start)});
  return true;
}

bool Document::parseWord() {
  const size_t start = at_;
  while (isWordLetter(peek())) ++at_;
  Node node{.token = Token::kNamedNumber, .text = text_.substr(start, at_ - start)};
  if (node.text == "null") node.token = Token::kNull;
  if (node.text == "true" || node.text == "false") node.token = Token::kBoolean;
  nodes_.push_back(node);
  double unused = 0;
  return node.token != Token::kNamedNumber || (syntax_.nonNumericNumbers && parseNamedNumber(node.text, unused));
}

}  // namespace blockfit::json
