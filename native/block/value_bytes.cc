// A version byte, then the value: a kind byte and its content. Sizes and counts are 64-bit.
#include "block/value.h"

namespace blockfit {
namespace {

constexpr uint8_t kVersion = 1;
constexpr int kDeepestNesting = 256;
using Kind = Value::Kind;

void writeText(std::string_view text, Buffer& out) {
  out.push<uint64_t>(text.size());
  out.append(text);
}

void write(const Value& value, Buffer& out) {
  out.push(value.kind());
  switch (value.kind()) {
    case Kind::kNull:
      return;
    case Kind::kBool:
      return out.push<uint8_t>(value.boolean());
    case Kind::kNumber:
      return out.push(value.number());
    case Kind::kString:
      return writeText(value.string(), out);
    case Kind::kArray:
      out.push(value.typedArray().element);
      return writeText(value.typedArray().bytes->text(), out);
    case Kind::kList:
      out.push<uint64_t>(value.list().size());
      for (const Value& item : value.list()) write(item, out);
      return;
    case Kind::kObject:
      out.push<uint64_t>(value.members().size());
      for (const auto& [name, member] : value.members()) {
        writeText(name, out);
        write(member, out);
      }
      return;
    default:
      throwInternal("a state without handles or functions");
  }
}

class Reader {
 public:
  explicit Reader(std::span<const uint8_t> bytes) : rest_(bytes) {}

  Value readAll() {
    check(number<uint8_t>() == kVersion);
    Value value = read(0);
    check(rest_.empty());
    return value;
  }

 private:
  static void check(bool sound) {
    if (!sound)
      throw Error("CORRUPT_DATA", "A saved state is cut short, altered, or from another version of blockfit.");
  }

  const uint8_t* take(size_t size) {
    check(size <= rest_.size());
    return std::exchange(rest_, rest_.subspan(size)).data();
  }

  template <class T>
  T number() {
    return load<T>(take(sizeof(T)));
  }

  std::string_view text() {
    const auto size = number<uint64_t>();
    return {reinterpret_cast<const char*>(take(size)), size};
  }

  Value read(int depth) {
    check(depth < kDeepestNesting);
    switch (number<Kind>()) {
      case Kind::kNull:
        return {};
      case Kind::kBool:
        return number<uint8_t>() != 0;
      case Kind::kNumber:
        return number<double>();
      case Kind::kString:
        return text();
      case Kind::kArray: {
        const auto element = number<Element>();
        const std::string_view bytes = text();
        check(element <= Element::kFloat64 && bytes.size() % widthOf(element) == 0);
        return Value::bytes(Buffer(bytes.data(), bytes.size()), element);
      }
      case Kind::kList: {
        Value::List list;
        for (auto left = number<uint64_t>(); left > 0; --left) list.push_back(read(depth + 1));
        return list;
      }
      case Kind::kObject: {
        Value::Members members;
        for (auto left = number<uint64_t>(); left > 0; --left) {
          const std::string_view name = text();
          members.emplace_back(name, read(depth + 1));
        }
        return Value::object(std::move(members));
      }
      default:
        check(false);
        return {};
    }
  }

  std::span<const uint8_t> rest_;
};

}  // namespace

Buffer toBytes(const Value& value) {
  Buffer out;
  out.push(kVersion);
  write(value, out);
  return out;
}

Value fromBytes(std::span<const uint8_t> bytes) { return Reader(bytes).readAll(); }

}  // namespace blockfit
