// Splits the start of a file into records, from which TypeScript finds the delimiter and the header.
#include "block/utf8.h"
#include "csv/parse_value.h"
#include "csv/scanner.h"
#include "parallel/job.h"

namespace blockfit::csv {
namespace {

// Gives up to `count` complete records that are neither blank nor comments, as TypeScript's HeadRecord.
Value firstRecords(const Value& args, Job&) {
  const Dialect dialect(args["dialect"]);
  const Spelling spelling(args["spelling"]);
  Buffer text = *args["bytes"].typedArray().bytes;
  RecordIndex index;
  index.scan(text, dialect);
  Value::List records;
  std::string scratch;
  for (size_t record = 0; record < index.records() && records.size() < args["count"].count(); ++record) {
    Value::List fields;
    Value::List roles;
    Value::List quoted;
    for (size_t at = index.before(record); at < index.before(record + 1); ++at) {
      const FieldText field = unquote(index.field(text, at), dialect, scratch);
      const bool isValue = spelling.kindsHolding(field.text) != 0;
      fields.emplace_back(repairUtf8(field.text));
      roles.emplace_back(isValue                                                 ? "value"
                         : spelling.isMissingNumber(field.text) && !field.quoted ? "missing"
                                                                                 : "text");
      quoted.emplace_back(field.quoted);
    }
    const size_t start = index.start(record);
    const std::string_view line = text.text().substr(start, index.start(record + 1) - 1 - start);
    const bool blank = fields.size() == 1 && line.find_first_not_of(" \t") == std::string_view::npos;
    if (blank || text.text()[start] == dialect.comment) continue;
    records.push_back(Value::object({{"fields", std::move(fields)},
                                     {"roles", std::move(roles)},
                                     {"quoted", std::move(quoted)},
                                     {"isUtf8", isUtf8(line)},
                                     {"end", index.start(record + 1)}}));
  }
  return records;
}

const Registered<Operation> kFirstRecords("firstRecords", firstRecords);

}  // namespace
}  // namespace blockfit::csv
