#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "block/value.h"

namespace blockfit {

// Bytes that can be read at any position, from any number of threads.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // What errors call it.
  virtual const std::string& name() const = 0;
  virtual uint64_t size() const = 0;
  // Fills `out` completely, or throws.
  virtual void read(uint64_t offset, size_t size, void* out) const = 0;
};

// From TypeScript's ByteSourceSpec: a local `path`, or a `size` and a `read` function for ranges. When a local file's
// `size` is given and the file has another, it was replaced since the plan was made, and that is an error.
std::shared_ptr<const ByteSource> openBytes(const Value& spec);

// An open file descriptor, closed when its owner goes.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();
  int number() const { return number_; }

 private:
  int number_;
};

// A new local file, written from start to end by one thread at a time. Sinks write under temporary names; the
// storage layer renames the finished file and removes an unfinished one.
class OutputFile {
 public:
  // `name` is what errors call it. Fails if `path` exists.
  OutputFile(const std::string& path, std::string name);

  uint64_t size() const { return size_; }
  void write(std::string_view bytes);
  // Returns once the bytes are on the disk.
  void sync();

 private:
  std::string name_;
  Descriptor descriptor_;
  uint64_t size_ = 0;
  uint64_t flushing_ = 0;
};

}  // namespace blockfit
