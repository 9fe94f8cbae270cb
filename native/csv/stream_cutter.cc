#include "csv/stream_cutter.h"

#include "csv/range_reader.h"
#include "csv/record_start.h"

namespace blockfit::csv {
namespace {

constexpr size_t kLargestPiece = 1 << 20;

class MemoryBytes final : public ByteSource {
 public:
  MemoryBytes(std::string name, Buffer bytes) : name_(std::move(name)), bytes_(std::move(bytes)) {}

  const std::string& name() const override { return name_; }
  uint64_t size() const override { return bytes_.size(); }
  void read(uint64_t offset, size_t size, void* out) const override {
    require(offset + size <= bytes_.size(), "a range inside the piece");
    std::memcpy(out, bytes_.data() + offset, size);
  }

 private:
  std::string name_;
  Buffer bytes_;
};

}  // namespace

StreamCutter::StreamCutter(const Value& file, const TextFormat& format, uint64_t dataStart)
    : name_(file["name"].string()),
      stream_(file["stream"].callable()),
      format_(format),
      header_(dataStart),
      waiting_(0) {}

void StreamCutter::fillTo(size_t size) {
  while (!ended_ && waiting_.size() < size) {
    const Value chunk = stream_({});
    ended_ = chunk.isNull();
    if (ended_) return;
    waiting_.append(chunk["bytes"].typedArray().bytes->text());
    position_ = chunk["position"].count();
  }
}

// A piece starts with a copy of the byte before it, so that a CRLF across the cut stays one line break.
TextPiece StreamCutter::cut(size_t size) {
  Buffer text;
  text.push(lastByte_);
  text.append(waiting_.data(), size);
  lines_ -= isLineEnd(lastByte_);
  lastByte_ = text.text().back();
  TextPiece piece{std::make_shared<MemoryBytes>(name_, std::move(text)), 1, lines_};
  lines_ += countLines(*piece.bytes, size + 1);
  waiting_ = Buffer(waiting_.data() + size, waiting_.size() - size);
  waiting_.reserve(0);
  return piece;
}

TextPiece StreamCutter::next() {
  if (header_ != 0) {
    fillTo(header_);
    cut(std::min<uint64_t>(std::exchange(header_, 0), waiting_.size()));
  }
  for (size_t size = std::min(format_.splitBytes, kLargestPiece);; size *= 2) {
    fillTo(size + 1);
    if (waiting_.size() <= size) return waiting_.empty() ? TextPiece{} : cut(waiting_.size());
    Buffer head(waiting_.data(), size);
    index_.scan(head, format_.dialect);
    if (index_.records() != 0) return cut(index_.start(index_.records()));
    // The piece's reader will say what is wrong with it.
    if (size > kLongestRecord) return cut(size + 1);
  }
}

}  // namespace blockfit::csv
