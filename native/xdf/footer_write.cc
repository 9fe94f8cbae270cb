// The field ids and the numbers of types are those of parquet.thrift.
#include <limits>

#include "xdf/footer.h"
#include "xdf/footer_keys.h"
#include "xdf/page.h"
#include "xdf/thrift.h"

namespace blockfit::xdf {
namespace {

// Both of Parquet's annotations: the converted type for older readers, then the logical type.
void writeAnnotation(ThriftWriter& out, const Field& field) {
  enum Converted { kUtf8 = 0, kDecimal = 5, kDate = 6, kTimestampMicros = 10, kInt8 = 15, kInt16 = 16 };
  const auto logical = [&](int id, auto writeFields) { out.record(10, [&] { out.record(id, writeFields); }); };
  switch (field.kind) {
    case Kind::kString:
    case Kind::kFactor:
      out.i32(6, kUtf8);
      return logical(1, [] {});
    case Kind::kDecimal:
      out.i32(6, kDecimal);
      out.i32(7, field.scale);
      out.i32(8, field.precision);
      return logical(5, [&] {
        out.i32(1, field.scale);
        out.i32(2, field.precision);
      });
    case Kind::kDate:
      out.i32(6, kDate);
      return logical(6, [] {});
    case Kind::kTimestamp:
      out.i32(6, kTimestampMicros);
      return logical(8, [&] {
        out.boolean(1, true);
        out.record(2, [&] { out.emptyRecord(2); });
      });
    case Kind::kInt8:
    case Kind::kInt16:
      out.i32(6, field.kind == Kind::kInt8 ? kInt8 : kInt16);
      return logical(10, [&] {
        out.i8(1, field.kind == Kind::kInt8 ? 8 : 16);
        out.boolean(2, true);
      });
    default:
      return;
  }
}

void writeSchema(ThriftWriter& out, const Schema& schema) {
  constexpr int kOptional = 1;
  out.list(2, Wire::kStruct, schema.size() + 1);
  out.record(0, [&] {
    out.text(4, "schema");
    out.i32(5, schema.size());
  });
  for (const Field& field : schema) {
    out.record(0, [&] {
      out.i32(1, physicalOf(field.kind));
      if (field.kind == Kind::kDecimal) out.i32(2, widthOf(field.kind));
      out.i32(3, kOptional);
      out.text(4, field.name);
      writeAnnotation(out, field);
    });
  }
}

void writeColumnMetaData(ThriftWriter& out, const Chunk& chunk, const Field& field, size_t rows) {
  const bool hasDictionary = chunk.dictionarySize != 0;
  out.i32(1, physicalOf(field.kind));
  out.list(2, Wire::kI32, hasDictionary ? 3 : 2);
  out.i32(0, Encoding::kPlain);
  out.i32(0, Encoding::kRle);
  if (hasDictionary) out.i32(0, Encoding::kDictionary);
  out.list(3, Wire::kText, 1);
  out.text(0, field.name);
  out.i32(4, chunk.codec);
  out.i64(5, rows);
  out.i64(6, chunk.plainSize);
  out.i64(7, chunk.size);
  out.i64(9, chunk.offset + chunk.dictionarySize);
  if (hasDictionary) out.i64(11, chunk.offset);
  out.record(12, [&] {
    out.i64(3, chunk.missing);
    if (!chunk.bounds) return;
    out.text(5, chunk.bounds->max);
    out.text(6, chunk.bounds->min);
  });
}

void writeRowGroup(ThriftWriter& out, const RowGroup& group, const Schema& schema) {
  uint64_t size = 0;
  uint64_t plainSize = 0;
  out.list(1, Wire::kStruct, schema.size());
  for (size_t column = 0; column < schema.size(); ++column) {
    size += group.chunks[column].size;
    plainSize += group.chunks[column].plainSize;
    out.record(0, [&] {
      out.i64(2, 0);
      out.record(3, [&] { writeColumnMetaData(out, group.chunks[column], schema[column], group.rows); });
    });
  }
  out.i64(2, plainSize);
  out.i64(3, group.rows);
  out.i64(5, group.chunks[0].offset);
  out.i64(6, size);
}

}  // namespace

Physical physicalOf(Kind kind) {
  switch (kind) {
    case Kind::kBoolean:
      return Physical::kBoolean;
    case Kind::kInt8:
    case Kind::kInt16:
    case Kind::kInt32:
    case Kind::kDate:
      return Physical::kInt32;
    case Kind::kInt64:
    case Kind::kTimestamp:
      return Physical::kInt64;
    case Kind::kFloat32:
      return Physical::kFloat;
    case Kind::kFloat64:
      return Physical::kDouble;
    case Kind::kDecimal:
      return Physical::kFixed;
    case Kind::kFactor:
    case Kind::kString:
    case Kind::kBinary:
      return Physical::kBytes;
    default:
      throwInternal("a column that is not nested");
  }
}

Buffer encodeFooter(Footer& footer, const Schema& schema) {
  size_t rows = 0;
  std::string chunkCrcs;
  for (const RowGroup& group : footer.groups) {
    rows += group.rows;
    for (const Chunk& chunk : group.chunks) chunkCrcs += toHex(chunk.headersCrc);
  }

  Buffer bytes;
  ThriftWriter out(bytes);
  size_t lastValueAt = 0;
  const auto keyValue = [&](std::string_view key, std::string_view value) {
    out.record(0, [&] {
      out.text(1, key);
      out.text(2, value);
      lastValueAt = bytes.size() - value.size();
    });
  };
  out.record(0, [&] {
    out.i32(1, 1);
    writeSchema(out, schema);
    out.i64(3, rows);
    out.list(4, Wire::kStruct, footer.groups.size());
    for (const RowGroup& group : footer.groups) out.record(0, [&] { writeRowGroup(out, group, schema); });
    out.list(5, Wire::kStruct, 4);
    keyValue(kVersionKey, concat(kFormatVersion));
    keyValue(kDescriptionKey, footer.description);
    keyValue(kChunksKey, chunkCrcs);
    keyValue(kChecksumKey, toHex(0));
    out.text(6, concat(kCreator, kFormatVersion, ".0.0 (build xdf)"));
    // Readers trust min and max only where the column is said to have its type's own order.
    out.list(7, Wire::kStruct, schema.size());
    for (size_t column = 0; column < schema.size(); ++column) out.record(0, [&] { out.emptyRecord(1); });
  });
  if (bytes.size() > static_cast<size_t>(std::numeric_limits<int32_t>::max())) {
    throw Error("LIMIT_EXCEEDED",
                "An XDF file's footer would pass 2 GB. Use more rows in a block, or a composite set.");
  }
  footer.checksum = crcAround(bytes.text(), lastValueAt);
  toHex(footer.checksum).copy(bytes.as<char>() + lastValueAt, kCrcDigits);
  bytes.push(static_cast<uint32_t>(bytes.size()));
  bytes.append(kMagic);
  return bytes;
}

}  // namespace blockfit::xdf
