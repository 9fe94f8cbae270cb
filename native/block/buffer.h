#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

namespace blockfit {

static_assert(std::endian::native == std::endian::little, "Buffers, states and files are little-endian.");

// Reads or writes a value at any alignment.
template <class T>
T load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof(T));
  return value;
}

template <class T>
void store(void* to, T value) {
  std::memcpy(to, &value, sizeof(T));
}

// Owned, growable bytes. Growth leaves new bytes uninitialised. Once it holds anything, the data is aligned to 64
// bytes and kPadding more bytes after the end may be read and overwritten, so that vector loops need no tail.
class Buffer {
 public:
  static constexpr size_t kPadding = 64;

  Buffer() = default;
  explicit Buffer(size_t size) { resize(size); }
  Buffer(const void* bytes, size_t size) { append(bytes, size); }
  Buffer(const Buffer& other) : Buffer(other.data(), other.size()) {}
  Buffer(Buffer&& other) noexcept : storage_(std::move(other.storage_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer other) noexcept {
    std::swap(storage_, other.storage_);
    size_ = other.size_;
    return *this;
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  size_t capacity() const { return storage_ ? storage_.get_deleter().allocated - kPadding : 0; }
  uint8_t* data() { return storage_.get(); }
  const uint8_t* data() const { return storage_.get(); }
  std::string_view text() const { return {as<char>(), size_}; }

  template <class T>
  T* as() {
    return reinterpret_cast<T*>(storage_.get());
  }
  template <class T>
  const T* as() const {
    return reinterpret_cast<const T*>(storage_.get());
  }
  template <class T>
  std::span<const T> span() const {
    return {as<T>(), size_ / sizeof(T)};
  }

  void reserve(size_t size) {
    if (!storage_ || size > capacity()) grow(size);
  }
  void resize(size_t size) {
    reserve(size);
    size_ = size;
  }
  // Grows or shrinks; new bytes are set to `byte`.
  void resize(size_t size, uint8_t byte) {
    const size_t old = size_;
    resize(size);
    if (size > old) std::memset(data() + old, byte, size - old);
  }
  void clear() { size_ = 0; }

  // Adds room for `count` values and points at the first.
  template <class T = uint8_t>
  T* extend(size_t count) {
    const size_t old = size_;
    resize(old + count * sizeof(T));
    return reinterpret_cast<T*>(data() + old);
  }
  void append(const void* bytes, size_t size) {
    if (size != 0) std::memcpy(extend(size), bytes, size);
  }
  void append(std::string_view text) { append(text.data(), text.size()); }
  template <class T>
  void push(T value) {
    store(extend(sizeof(T)), value);
  }

 private:
  struct Release {
    size_t allocated;
    void operator()(uint8_t* bytes) const noexcept;
  };

  void grow(size_t size);

  std::unique_ptr<uint8_t[], Release> storage_;
  size_t size_ = 0;
};

// Gives the memory that freed buffers left for reuse back to the system.
void releaseSpareBuffers();

}  // namespace blockfit
