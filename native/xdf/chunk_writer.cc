// Encodes one column of a row group: drops the missing rows, finds min and max, chooses between a dictionary and plain
// values, and cuts the result into pages.
#include "xdf/chunk_writer.h"

#include <functional>
#include <limits>

#include "xdf/crc32.h"
#include "xdf/page.h"
#include "xdf/value_index.h"

namespace blockfit::xdf {
namespace {

template <class T>
std::string bytesOf(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof(T)};
}

// NaN is passed over; if there is nothing else, low > high.
template <class T>
std::pair<T, T> extremes(std::span<const T> values) {
  return vectorised([=] {
    using Limits = std::numeric_limits<T>;
    T low = Limits::has_infinity ? Limits::infinity() : Limits::max();
    T high = Limits::has_infinity ? -Limits::infinity() : Limits::min();
    size_t at = 0;
    if constexpr (std::is_floating_point_v<T>) {
      // The compiler will not reorder a floating-point reduction, so the lanes are spelt out.
      typedef T Lanes __attribute__((vector_size(16)));
      constexpr size_t kLanes = sizeof(Lanes) / sizeof(T);
      Lanes lows = Lanes{} + low;
      Lanes highs = Lanes{} + high;
      for (; at + kLanes <= values.size(); at += kLanes) {
        Lanes next;
        std::memcpy(&next, &values[at], sizeof(next));
        lows = next < lows ? next : lows;
        highs = next > highs ? next : highs;
      }
      for (size_t lane = 0; lane < kLanes; ++lane) {
        low = std::min<T>(low, +lows[lane]);
        high = std::max<T>(high, +highs[lane]);
      }
    }
    for (; at < values.size(); ++at) {
      low = values[at] < low ? values[at] : low;
      high = values[at] > high ? values[at] : high;
    }
    return std::pair(low, high);
  });
}

class TextBounds {
 public:
  void add(std::string_view text) {
    if (!any_ || text < min_) min_ = text;
    if (!any_ || text > max_) max_ = text;
    any_ = true;
  }
  // Long ones are left out, to keep the footer small.
  std::optional<Bounds> bounds() const {
    constexpr size_t kLongest = 64;
    if (!any_ || min_.size() > kLongest || max_.size() > kLongest) return std::nullopt;
    return Bounds{std::string(min_), std::string(max_)};
  }

 private:
  bool any_ = false;
  std::string_view min_;
  std::string_view max_;
};

class ChunkWriter {
 public:
  ChunkWriter(const Column& column, Compression compression, Buffer& pages)
      : column_(column), compression_(compression), present_(presentIn(0, column.length)), pages_(pages) {}

  Chunk write() {
    chunk_.missing = column_.length - present_;
    writeValues();
    chunk_.size = pages_.size();
    return std::move(chunk_);
  }

 private:
  // A page's present values: `count` of them, starting with the chunk's `first` present value.
  using PutValues = std::function<void(size_t first, size_t count)>;
  using FindIndices = std::function<void(size_t first, size_t count, uint32_t* indices)>;

  void writeValues() {
    if (present_ == 0) return writeDataPages(Encoding::kPlain, [](size_t, size_t) {});
    switch (column_.kind) {
      case Kind::kBoolean:
        return writeBooleans(dense<uint8_t>(column_.values));
      case Kind::kInt8:
        return writeNumbers(dense<int32_t>(widened<int8_t>()));
      case Kind::kInt16:
        return writeNumbers(dense<int32_t>(widened<int16_t>()));
      case Kind::kInt32:
      case Kind::kDate:
        return writeNumbers(dense<int32_t>(column_.values));
      case Kind::kInt64:
      case Kind::kTimestamp:
        return writeNumbers(dense<int64_t>(column_.values));
      case Kind::kFloat32:
        return writeNumbers(dense<float>(column_.values));
      case Kind::kFloat64:
        return writeNumbers(dense<double>(column_.values));
      case Kind::kDecimal:
        return writeDecimals(dense<__int128>(column_.values));
      case Kind::kFactor:
        return writeFactor(dense<int32_t>(column_.values));
      default:
        if (!tryTextDictionary()) writePlainText();
    }
  }

  size_t presentIn(size_t first, size_t rows) const {
    return column_.hasMissing() ? countSet(column_.validity.data() + first / 8, rows) : rows;
  }

  template <class T>
  const Buffer& widened() {
    std::copy_n(column_.data<T>(), column_.length, widened_.extend<int32_t>(column_.length));
    return widened_;
  }

  template <class T>
  std::span<const T> dense(const Buffer& values) {
    if (present_ == column_.length) return {values.as<T>(), present_};
    dropMissing(values.data(), sizeof(T), column_.validity.data(), column_.length, dense_.extend<T>(present_));
    return dense_.span<T>();
  }

  void writeBooleans(std::span<const uint8_t> values) {
    const auto [low, high] = extremes(values);
    chunk_.bounds = {bytesOf(low), bytesOf(high)};
    writeDataPages(Encoding::kPlain,
                   [&](size_t first, size_t count) { packBooleans(values.data() + first, count, body_); });
  }

  template <class T>
  void writeNumbers(std::span<const T> values) {
    const auto [low, high] = extremes(values);
    // Parquet asks for -0 as a minimum of zero, and +0 as a maximum.
    if (low <= high) chunk_.bounds = {bytesOf<T>(low == 0 ? -T{0} : low), bytesOf<T>(high == 0 ? T{0} : high)};
    const auto putEntries = [&](const std::vector<T>& entries) {
      body_.append(entries.data(), entries.size() * sizeof(T));
      return entries.size();
    };
    if constexpr (std::is_integral_v<T>) {
      const uint64_t span = static_cast<uint64_t>(high) - static_cast<uint64_t>(low);
      if (span < std::min(kMostEntries, values.size() / 2)) {
        const RangeIndex<T> index(values, low, span, true);
        return writeIndexed(putEntries(index.entries()), finder(index, values));
      }
    }
    Buffer indices(values.size() * sizeof(uint32_t));
    if (const std::vector<T> entries = indexByHash(values, indices.as<uint32_t>()); !entries.empty()) {
      return writeIndexed(putEntries(entries), finder(indices));
    }
    reservePlain(values.size_bytes());
    writeDataPages(Encoding::kPlain,
                   [&](size_t first, size_t count) { body_.append(values.data() + first, count * sizeof(T)); });
  }

  void writeDecimals(std::span<const __int128> values) {
    const auto bigEndian = [](__int128 value) {
      std::string bytes = bytesOf(value);
      std::ranges::reverse(bytes);
      return bytes;
    };
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    chunk_.bounds = {bigEndian(*low), bigEndian(*high)};
    writeDataPages(Encoding::kPlain, [&](size_t first, size_t count) {
      uint8_t* to = body_.extend(count * sizeof(__int128));
      std::memcpy(to, values.data() + first, count * sizeof(__int128));
      for (; count > 0; --count, to += sizeof(__int128)) std::reverse(to, to + sizeof(__int128));
    });
  }

  // The page holds only the labels that are used; the levels are in the footer.
  void writeFactor(std::span<const int32_t> codes) {
    const auto [low, high] = extremes(codes);
    require(low >= 0 && static_cast<size_t>(high) < column_.dictionary->size(), "factor codes that have labels");
    const RangeIndex<int32_t> index(codes, low, high - low, false);
    putLabels(index.entries().size(), [&](size_t entry) { return column_.dictionary->label(index.entries()[entry]); });
    writeIndexed(index.entries().size(), finder(index, codes));
  }

  bool tryTextDictionary() {
    constexpr size_t kMostBytes = 4 << 20;
    Dictionary labels;
    Buffer indices(present_ * sizeof(uint32_t));
    size_t seen = 0;
    size_t bytes = 0;
    for (size_t row = 0; row < column_.length; ++row) {
      if (!column_.isValid(row)) continue;
      const std::string_view text = column_.text(row);
      int32_t code = labels.findPadded(text);
      if (code == Dictionary::kAbsent) {
        bytes += text.size();
        if (bytes > kMostBytes || tooManyEntries(labels.size() + 1, seen + 1, present_)) return false;
        code = labels.add(text);
      }
      indices.as<int32_t>()[seen++] = code;
    }
    putLabels(labels.size(), [&](size_t entry) { return labels.label(entry); });
    writeIndexed(labels.size(), finder(indices));
    return true;
  }

  void writePlainText() {
    TextBounds bounds;
    size_t row = 0;
    reservePlain(column_.values.size() + present_ * sizeof(uint32_t));
    writeDataPages(Encoding::kPlain, [&](size_t, size_t count) {
      for (; count > 0; --count) {
        while (!column_.isValid(row)) ++row;
        const std::string_view text = column_.text(row++);
        bounds.add(text);
        pushCounted(text, body_);
      }
    });
    chunk_.bounds = bounds.bounds();
  }

  void putLabels(size_t count, const std::function<std::string_view(size_t)>& label) {
    TextBounds bounds;
    for (size_t entry = 0; entry < count; ++entry) {
      bounds.add(label(entry));
      pushCounted(label(entry), body_);
    }
    chunk_.bounds = bounds.bounds();
  }

  template <class T>
  static FindIndices finder(const RangeIndex<T>& index, std::span<const T> values) {
    return [&index, values](size_t first, size_t count, uint32_t* to) { index.find(values.data() + first, count, to); };
  }
  static FindIndices finder(const Buffer& indices) {
    return [&indices](size_t first, size_t count, uint32_t* to) {
      std::copy_n(indices.as<uint32_t>() + first, count, to);
    };
  }

  void reservePlain(size_t valueBytes) {
    pages_.reserve(valueBytes + column_.validity.size() + (column_.length / kPageRows + 1) * 2 * kLongestPageHeader);
  }

  // The dictionary's entries are already in `body_`.
  void writeIndexed(size_t entries, const FindIndices& find) {
    const int width = indexWidth(entries);
    reservePlain(body_.size() + present_ * width / 8);
    endPage({.isDictionary = true, .count = entries});
    chunk_.dictionarySize = pages_.size();
    Buffer indices(std::min(kPageRows, present_) * sizeof(uint32_t));
    writeDataPages(Encoding::kDictionary, [&](size_t first, size_t count) {
      find(first, count, indices.as<uint32_t>());
      body_.push(static_cast<uint8_t>(width));
      encodeRuns(indices.as<uint32_t>(), count, width, body_);
    });
  }

  void writeDataPages(Encoding encoding, const PutValues& put) {
    size_t first = 0;
    for (size_t row = 0; row < column_.length; row += kPageRows) {
      const size_t rows = std::min(kPageRows, column_.length - row);
      const size_t present = presentIn(row, rows);
      putDefinitionLevels(row, rows, present);
      put(first, present);
      first += present;
      endPage({.encoding = encoding, .count = rows});
    }
  }

  // One run. At a width of one bit, a packed run is the validity bitmap itself.
  void putDefinitionLevels(size_t row, size_t rows, size_t present) {
    body_.push<uint32_t>(0);
    if (present == 0 || present == rows) {
      pushVarint(rows << 1, body_);
      body_.push<uint8_t>(present != 0);
    } else {
      const size_t size = (rows + 7) / 8;
      pushVarint(size << 1 | 1, body_);
      body_.append(column_.validity.data() + row / 8, size);
      if (rows % 8 != 0) body_.data()[body_.size() - 1] &= static_cast<uint8_t>((1U << rows % 8) - 1);
    }
    store(body_.data(), static_cast<uint32_t>(body_.size() - sizeof(uint32_t)));
  }

  void endPage(PageHeader header) {
    header.plainSize = body_.size();
    if (compression_.zstd != nullptr) {
      chunk_.codec = Codec::kZstd;
      compression_.zstd->compress(body_.text(), compression_.level, packed_);
      std::swap(body_, packed_);
    }
    if (std::max(header.plainSize, body_.size()) > static_cast<size_t>(std::numeric_limits<int32_t>::max())) {
      throw Error("LIMIT_EXCEEDED", "One page of an XDF column would pass 2 GB. Use fewer rows in a block.");
    }
    header.size = body_.size();
    header.crc = crc32(body_.text());
    const size_t start = pages_.size();
    writePageHeader(header, pages_);
    chunk_.headersCrc = crc32(pages_.text().substr(start), chunk_.headersCrc);
    chunk_.plainSize += pages_.size() - start + header.plainSize;
    pages_.append(body_.text());
    body_.clear();
  }

  const Column& column_;
  Compression compression_;
  size_t present_;
  Buffer& pages_;
  Chunk chunk_;
  Buffer widened_;
  Buffer dense_;
  // The page being made.
  Buffer body_;
  Buffer packed_;
};

}  // namespace

Chunk encodeChunk(const Column& column, Compression compression, Buffer& pages) {
  pages.clear();
  return ChunkWriter(column, compression, pages).write();
}

}  // namespace blockfit::xdf
