#pragma once

#include <array>
#include <span>

#include "block/buffer.h"
#include "block/file.h"

namespace blockfit::microsoft_xdf {

// A prefix code of DEFLATE (RFC 1951), whose bits arrive lowest first.
class PrefixCode {
 public:
  struct Match {
    uint16_t symbol;
    uint16_t bits;
  };

  // From each symbol's length, which is 0 for one that is not used. A code may leave bit patterns unused.
  void assign(std::span<const uint8_t> lengths);
  Match decode(uint64_t bits) const {
    const Match match = short_[bits & (short_.size() - 1)];
    return match.bits != 0 ? match : decodeLong(bits);
  }

 private:
  static constexpr size_t kShortBits = 10;
  static constexpr size_t kLongestCode = 15;
  static constexpr size_t kMostSymbols = 288;

  Match decodeLong(uint64_t bits) const;

  std::array<Match, size_t{1} << kShortBits> short_{};
  std::array<uint16_t, kLongestCode + 1> counts_{};
  // By length, then by value: the order of their codes.
  std::array<uint16_t, kMostSymbols> symbols_{};
};

// Unpacks one zlib stream (RFC 1950) of untrusted bytes as it is read, in about 100 KB plus `readAhead`, whatever the
// stream's length. Throws xdf::Damage. The file must outlive it.
class Inflater {
 public:
  Inflater(const ByteSource& file, uint64_t offset, uint64_t size, size_t readAhead);

  // The next bytes, at least one and at most `most`. Valid until the next call.
  std::string_view next(size_t most);
  void read(size_t size, void* out);
  template <class T>
  T fixed() {
    T value;
    read(sizeof(T), &value);
    return value;
  }
  // The stream must end here, with the right checksum, and so must its range of the file.
  void checkEnd();
  // How many bytes it has given.
  uint64_t position() const { return position_; }

 private:
  enum class Stage : uint8_t { kStart, kBetweenBlocks, kStored, kCoded, kEnded };

  // At least 57 bits; zeros follow the end of the range.
  uint64_t peek();
  uint32_t takeBits(size_t count);
  void refill();
  void readStreamHeader();
  void readBlockHeader();
  void readCodes();
  void copyStored();
  void decodeSymbols();
  void produce();

  const ByteSource& file_;
  uint64_t offset_;
  uint64_t unread_;
  size_t readAhead_;
  Buffer input_;
  size_t bit_ = 0;

  Stage stage_ = Stage::kStart;
  bool isLastBlock_ = false;
  size_t storedLeft_ = 0;
  PrefixCode literals_;
  PrefixCode distances_;

  // Recent output, which matches copy from. The caller has had the bytes before `taken_`.
  Buffer output_;
  size_t taken_ = 0;
  size_t end_ = 0;
  uint64_t position_ = 0;
  uint32_t checksum_ = 1;
};

}  // namespace blockfit::microsoft_xdf
