#pragma once

#include "json/document.h"

namespace blockfit::json {

// A text holds one record, or an array of them.
inline bool holdsRecords(const Node& root) {
  if (root.token != Token::kArray) return root.token == Token::kObject;
  for (const Node* item = root.begin(); item != root.end(); item = item->next()) {
    if (item->token != Token::kObject) return false;
  }
  return true;
}

template <class Visit>
void forEachRecord(const Node& root, const Visit& visit) {
  if (root.token == Token::kObject) return visit(root);
  for (const Node* item = root.begin(); item != root.end(); item = item->next()) visit(*item);
}

inline Error malformedRecord(const std::string& where, std::string_view wanted, std::string_view text) {
  return mismatch("INVALID_DATA", where, wanted, quote(text),
                  "To read on past such records, set mode to PERMISSIVE or DROPMALFORMED.");
}

}  // namespace blockfit::json
