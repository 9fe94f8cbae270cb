#include "csv/text_format.h"

namespace blockfit::csv {
namespace {

TextFormat::OnBad onBadNamed(const Value& name) {
  if (name.string() == "missing") return TextFormat::OnBad::kMissing;
  if (name.string() == "skip") return TextFormat::OnBad::kSkipLine;
  if (name.string() == "pad") return TextFormat::OnBad::kPad;
  return name.string() == "drop" ? TextFormat::OnBad::kDropRecord : TextFormat::OnBad::kFail;
}

}  // namespace

TextFormat::TextFormat(const Value& options, const Schema& schema)
    : schema(schema),
      dialect(options["dialect"]),
      spelling(options["spelling"]),
      onRagged(onBadNamed(options["onRagged"])),
      onMisfit(onBadNamed(options["onMisfit"])),
      keepsEmptyLines(options["keepsEmptyLines"].flag()),
      allowsEmptyTail(options["allowsEmptyTail"].flag()),
      skipsEmptyRecords(options["skipsEmptyRecords"].flag()),
      reportsMisfits(options["reportsMisfits"].flag()),
      raggedRemedy(options["remedies"]["ragged"].string()),
      misfitRemedy(options["remedies"]["misfit"].string()),
      encodingRemedy(options["remedies"]["encoding"].string()),
      splitBytes(options["splitBytes"].count()),
      bufferBytes(options["bufferBytes"].count()) {
  const Value::List& columns = options["columns"].list();
  require(columns.size() == schema.size() && splitBytes > 0 && bufferBytes > 0, "a rule for each column, and sizes");
  for (size_t index = 0; index < schema.size(); ++index) {
    require(schema[index].children.empty() && schema[index].kind != Kind::kStruct, "flat columns");
    rules.emplace_back(columns[index], schema[index]);
  }
}

FileLayout::FileLayout(const Value& layout, const TextFormat& format)
    : dataStart(layout["dataStart"].count()), width(layout["width"].count()) {
  if (!layout["spans"].isNull()) {
    for (const Value& span : layout["spans"].list()) spans.emplace_back(span);
  }
  for (const Value& position : layout["positions"].list()) {
    positions.push_back(position.isNull() ? kBadRecords : position.count());
    require(position.isNull() || position.count() < (spans.empty() ? width : spans.size()),
            "a position inside the record");
  }
  require(positions.size() == format.schema.size() && width > 0, "a position for each column");
}

}  // namespace blockfit::csv
