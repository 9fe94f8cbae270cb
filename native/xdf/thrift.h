// Thrift's compact protocol, in which Parquet writes page headers and the footer.
#pragma once

#include "xdf/cursor.h"

namespace blockfit::xdf {

enum class Wire : uint8_t { kStop, kTrue, kFalse, kI8, kI16, kI32, kI64, kDouble, kText, kList, kSet, kMap, kStruct };

// Fields are written in rising order of id, at most 15 apart. Id 0 stands for a list's element or the outermost struct.
class ThriftWriter {
 public:
  explicit ThriftWriter(Buffer& out) : out_(out) {}

  void boolean(int id, bool value) { field(id, value ? Wire::kTrue : Wire::kFalse); }
  void i8(int id, int value) {
    field(id, Wire::kI8);
    out_.push(static_cast<int8_t>(value));
  }
  void i32(int id, auto value) { integer(id, Wire::kI32, static_cast<int32_t>(value)); }
  void i64(int id, auto value) { integer(id, Wire::kI64, static_cast<int64_t>(value)); }
  void text(int id, std::string_view value) {
    field(id, Wire::kText);
    pushVarint(value.size(), out_);
    out_.append(value);
  }
  // The caller writes the elements next.
  void list(int id, Wire element, size_t count) {
    field(id, Wire::kList);
    out_.push(static_cast<uint8_t>((count < 15 ? count : 15) << 4 | static_cast<size_t>(element)));
    if (count >= 15) pushVarint(count, out_);
  }
  void record(int id, auto writeFields) {
    field(id, Wire::kStruct);
    const int outer = std::exchange(lastId_, 0);
    writeFields();
    out_.push(Wire::kStop);
    lastId_ = outer;
  }
  void emptyRecord(int id) {
    record(id, [] {});
  }

 private:
  void field(int id, Wire wire) {
    if (id != 0) out_.push(static_cast<uint8_t>((id - std::exchange(lastId_, id)) << 4 | static_cast<int>(wire)));
  }
  void integer(int id, Wire wire, int64_t value) {
    field(id, wire);
    pushVarint(static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(value >> 63), out_);
  }

  Buffer& out_;
  int lastId_ = 0;
};

// Each method reads the value that the reader stands at, and throws Damage if that has another type.
class ThriftReader {
 public:
  explicit ThriftReader(Cursor& in) : in_(in) {}

  int64_t integer() {
    consume(wire_ >= Wire::kI16 && wire_ <= Wire::kI64);
    return zigzag();
  }
  uint64_t count() {
    const int64_t value = integer();
    expect(value >= 0 && value < int64_t{1} << 53, "a count is out of range");
    return static_cast<uint64_t>(value);
  }
  std::string_view text() {
    consume(wire_ == Wire::kText);
    return in_.take(in_.varint());
  }
  // Calls visit(id) at each field, and skips the fields that it leaves unread.
  void record(auto visit) {
    consume(wire_ == Wire::kStruct);
    descend();
    int16_t id = 0;
    for (auto head = in_.fixed<uint8_t>(); head != 0; head = in_.fixed<uint8_t>()) {
      id = static_cast<int16_t>(head >= 16 ? id + (head >> 4) : zigzag());
      standAt(head & 15);
      visit(id);
      if (unread_) skip();
    }
    --depth_;
  }
  // Calls visit() at each element, which it must read.
  void list(auto visit) {
    consume(wire_ == Wire::kList || wire_ == Wire::kSet);
    descend();
    const auto head = in_.fixed<uint8_t>();
    // A boolean takes a byte in a list, though none as a field.
    const int element = (head & 15) <= static_cast<int>(Wire::kFalse) ? static_cast<int>(Wire::kI8) : head & 15;
    for (uint64_t left = head >> 4 == 15 ? in_.varint() : head >> 4; left > 0; --left) {
      standAt(element);
      visit();
    }
    --depth_;
  }

 private:
  void standAt(int wire) {
    wire_ = static_cast<Wire>(wire);
    unread_ = true;
  }
  void consume(bool rightType) {
    expect(rightType, "a field has the wrong type");
    unread_ = false;
  }
  void descend() { expect(++depth_ < 32, "structures are nested too deeply"); }
  int64_t zigzag() {
    const uint64_t bits = in_.varint();
    return static_cast<int64_t>(bits >> 1 ^ (0 - (bits & 1)));
  }
  void skip() {
    if (wire_ == Wire::kStruct) {
      record([](int) {});
    } else if (wire_ == Wire::kList || wire_ == Wire::kSet) {
      list([this] { skip(); });
    } else if (wire_ == Wire::kText) {
      text();
    } else if (wire_ == Wire::kI8 || wire_ == Wire::kDouble) {
      in_.take(wire_ == Wire::kI8 ? 1 : 8);
    } else if (wire_ != Wire::kTrue && wire_ != Wire::kFalse) {
      integer();
    }
    unread_ = false;
  }

  Cursor& in_;
  Wire wire_ = Wire::kStruct;
  bool unread_ = false;
  int depth_ = 0;
};

}  // namespace blockfit::xdf
