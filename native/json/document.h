#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "block/value.h"

namespace blockfit::json {

// What may be written beyond RFC 8259, under the names of Spark's options.
struct Syntax {
  explicit Syntax(const Value& options);

  bool comments;
  bool singleQuotes;
  bool unquotedFieldNames;
  bool numericLeadingZeros;
  bool backslashEscapingAnyCharacter;
  bool unquotedControlChars;
  bool nonNumericNumbers;
};

// kNamedNumber is NaN or an infinity.
enum class Token : uint8_t { kNull, kBoolean, kInteger, kReal, kNamedNumber, kString, kArray, kObject };

// A value. Its descendants follow it in the document: an array's items, or an object's names and values in turn.
struct Node {
  Token token;
  bool hasEscapes = false;
  // How many nodes it takes, itself included.
  uint32_t extent = 1;
  // As written; a string's is without its quotes.
  std::string_view text;

  const Node* begin() const { return this + 1; }
  const Node* end() const { return this + extent; }
  const Node* next() const { return end(); }
  // A string's content. It points into the text or into `scratch`.
  std::string_view decoded(std::string& scratch) const;
};

// NaN, Infinity, +INF and their kin.
bool parseNamedNumber(std::string_view text, double& value);

// Parses one text after another, reusing its memory. As in Spark, whatever follows the first value is passed over.
class Document {
 public:
  enum class Outcome : uint8_t { kValue, kBlank, kMalformed };

  explicit Document(const Syntax& syntax) : syntax_(syntax) {}

  Outcome parse(std::string_view text);
  // Valid until the next parse(), and while the text lives.
  const Node& root() const { return nodes_.front(); }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  bool take(char letter) { return peek() == letter && (++at_, true); }
  bool isQuote(char letter) const { return letter == '"' || (letter == '\'' && syntax_.singleQuotes); }
  void skipSpace();
  bool skipDigits();
  bool skipEscape();
  bool parseValue(int depth);
  bool parseContainer(Token token, char close, int depth);
  bool parseName();
  bool parseString();
  bool parseNumber();
  bool parseWord();

  Syntax syntax_;
  std::string_view text_;
  size_t at_ = 0;
  std::vector<Node> nodes_;
};

}  // namespace blockfit::json
