#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "block/buffer.h"
#include "block/error.h"

namespace blockfit {

// A native object that JavaScript holds between operations.
class Handle {
 public:
  virtual ~Handle() = default;
};

enum class Element : uint8_t { kUint8, kInt8, kInt16, kInt32, kInt64, kFloat32, kFloat64 };

size_t widthOf(Element element);

template <class T>
constexpr Element elementOf() {
  if constexpr (std::is_same_v<T, uint8_t>)
    return Element::kUint8;
  else if constexpr (std::is_same_v<T, int8_t>)
    return Element::kInt8;
  else if constexpr (std::is_same_v<T, int16_t>)
    return Element::kInt16;
  else if constexpr (std::is_same_v<T, int32_t>)
    return Element::kInt32;
  else if constexpr (std::is_same_v<T, int64_t>)
    return Element::kInt64;
  else if constexpr (std::is_same_v<T, float>)
    return Element::kFloat32;
  else {
    static_assert(std::is_same_v<T, double>);
    return Element::kFloat64;
  }
}

// What crosses between TypeScript and the engine: JSON, plus typed arrays, handles and host functions. It is how
// kernels take parameters and give states without seeing Node. Copies share their contents, and threads may share
// a value that none of them changes. Reading a value as the wrong kind throws.
class Value {
 public:
  using List = std::vector<Value>;
  using Members = std::vector<std::pair<std::string, Value>>;
  // An async JavaScript function. Calling it blocks until its promise settles; any engine thread may call it, until
  // the operation that received it ends. It throws when the promise rejects or the operation is cancelled.
  using Function = std::function<Value(const Value&)>;
  struct Array {
    Element element;
    std::shared_ptr<const Buffer> bytes;
  };
  enum class Kind : uint8_t { kNull, kBool, kNumber, kString, kArray, kList, kObject, kHandle, kFunction };

  Value();
  Value(const Value&);
  Value(Value&&) noexcept;
  Value& operator=(const Value&);
  Value& operator=(Value&&) noexcept;
  ~Value();

  template <class Number>
    requires std::is_arithmetic_v<Number>
  Value(Number number) {
    if constexpr (std::is_same_v<Number, bool>) {
      content_.emplace<bool>(number);
    } else {
      content_.emplace<double>(static_cast<double>(number));
    }
  }
  Value(std::string text);
  Value(std::string_view text);
  Value(const char* text);
  Value(Array array);
  Value(List list);
  static Value object(Members members);
  static Value handle(std::shared_ptr<Handle> handle);
  static Value function(Function function);
  static Value bytes(Buffer bytes, Element element = Element::kUint8);
  // Copies the numbers.
  template <class Container>
  static Value array(const Container& numbers) {
    using T = typename Container::value_type;
    return bytes(Buffer(numbers.data(), numbers.size() * sizeof(T)), elementOf<T>());
  }

  Kind kind() const { return static_cast<Kind>(content_.index()); }
  bool isNull() const { return kind() == Kind::kNull; }
  bool boolean() const;
  // As boolean(), with null read as false.
  bool flag() const { return !isNull() && boolean(); }
  double number() const;
  int64_t integer() const;
  // A whole number from 0 to 2^53.
  size_t count() const;
  const std::string& string() const;
  const Array& typedArray() const;
  const List& list() const;
  const Members& members() const;
  const Function& callable() const;
  const std::shared_ptr<Handle>& anyHandle() const;

  // A member of an object; null if it has none of that name.
  const Value& operator[](std::string_view name) const;

  // Borrowed from this value.
  template <class T>
  std::span<const T> span() const {
    require(typedArray().element == elementOf<T>(), "a typed array of another type");
    return typedArray().bytes->span<T>();
  }
  template <class T>
  std::shared_ptr<T> handleAs() const {
    auto typed = std::dynamic_pointer_cast<T>(anyHandle());
    require(typed != nullptr, "a handle of another type");
    return typed;
  }

 private:
  template <class T>
  const T& as(const char* expectation) const;

  std::variant<std::monostate, bool, double, std::string, Array, std::shared_ptr<const List>,
               std::shared_ptr<const Members>, std::shared_ptr<Handle>, std::shared_ptr<const Function>>
      content_;
};

// The byte form in which states leave a process. Handles and functions have none.
Buffer toBytes(const Value& value);
Value fromBytes(std::span<const uint8_t> bytes);

}  // namespace blockfit
