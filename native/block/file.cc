#include "block/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace blockfit {
namespace {

[[noreturn]] void throwSystemError(std::string_view action, const std::string& name) {
  const int number = errno;
  throw Error(number == ENOENT ? "NOT_FOUND" : "IO_FAILED",
              concat(name, ": cannot ", action, " it: ", std::generic_category().message(number), "."));
}

Error changedWhileRead(const std::string& name, uint64_t wanted, uint64_t found) {
  return mismatch("IO_FAILED", name, concat(wanted, " bytes"), concat(found),
                  "The file changed while it was being read; run the call again.");
}

class LocalBytes final : public ByteSource {
 public:
  explicit LocalBytes(const Value& spec)
      : name_(spec["name"].string()), descriptor_(::open(spec["path"].string().c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status{};
    if (descriptor_.number() < 0 || ::fstat(descriptor_.number(), &status) != 0) throwSystemError("open", name_);
    size_ = static_cast<uint64_t>(status.st_size);
    if (!spec["size"].isNull() && spec["size"].count() != size_)
      throw changedWhileRead(name_, spec["size"].count(), size_);
  }

  const std::string& name() const override { return name_; }
  uint64_t size() const override { return size_; }

  void read(uint64_t offset, size_t size, void* out) const override {
    for (size_t done = 0; done < size;) {
      const ssize_t count =
          ::pread(descriptor_.number(), static_cast<char*>(out) + done, size - done, static_cast<off_t>(offset + done));
      if (count == 0) throw changedWhileRead(name_, offset + size, offset + done);
      if (count < 0 && errno != EINTR) throwSystemError("read", name_);
      if (count > 0) done += static_cast<size_t>(count);
    }
  }

 private:
  std::string name_;
  Descriptor descriptor_;
  uint64_t size_ = 0;
};

class HostBytes final : public ByteSource {
 public:
  explicit HostBytes(const Value& spec)
      : name_(spec["name"].string()), size_(spec["size"].count()), read_(spec["read"].callable()) {}

  const std::string& name() const override { return name_; }
  uint64_t size() const override { return size_; }

  void read(uint64_t offset, size_t size, void* out) const override {
    if (size == 0) return;
    const Value reply = read_(Value::object({{"offset", offset}, {"size", size}}));
    const auto bytes = reply.span<uint8_t>();
    if (bytes.size() != size) throw changedWhileRead(name_, offset + size, offset + bytes.size());
    std::memcpy(out, bytes.data(), size);
  }

 private:
  std::string name_;
  uint64_t size_;
  Value::Function read_;
};

}  // namespace

std::shared_ptr<const ByteSource> openBytes(const Value& spec) {
  if (spec["path"].isNull()) return std::make_shared<const HostBytes>(spec);
  return std::make_shared<const LocalBytes>(spec);
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

OutputFile::OutputFile(const std::string& path, std::string name)
    : name_(std::move(name)), descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
  if (descriptor_.number() < 0) throwSystemError("create", name_);
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_.number(), bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throwSystemError("write", name_);
    bytes.remove_prefix(static_cast<size_t>(count));
    size_ += static_cast<uint64_t>(count);
  }
#ifdef __linux__
  // Starts the disk early, so that sync() waits only for the last few megabytes.
  constexpr uint64_t kFlushEvery = 4 << 20;
  if (size_ - flushing_ >= kFlushEvery) {
    ::sync_file_range(descriptor_.number(), static_cast<off_t>(flushing_), static_cast<off_t>(size_ - flushing_),
                      SYNC_FILE_RANGE_WRITE);
    flushing_ = size_;
  }
#endif
}

void OutputFile::sync() {
  if (::fsync(descriptor_.number()) != 0) throwSystemError("write", name_);
}

}  // namespace blockfit
