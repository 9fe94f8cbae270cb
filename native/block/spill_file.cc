#include "block/spill_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace blockfit {
namespace {

int openNameless(const std::string& folder) {
  std::string path = folder + "/blockfit-spill-XXXXXX";
  const int descriptor = ::mkostemp(path.data(), O_CLOEXEC);
  if (descriptor >= 0) ::unlink(path.c_str());
  return descriptor;
}

}  // namespace

SpillFile::SpillFile(std::string folder) : folder_(std::move(folder)), descriptor_(openNameless(folder_)) {
  if (descriptor_.number() < 0) fail("create");
}

void SpillFile::fail(std::string_view action) const {
  const std::string reason = std::generic_category().message(errno);
  throw Error("IO_FAILED", concat(folder_, ": cannot ", action, " a temporary file for rows beyond memoryLimit: ",
                                  reason, ". Raise memoryLimit, or set TMPDIR to a folder with room."));
}

uint64_t SpillFile::append(const Buffer& buffer) {
  put(buffer, size_);
  size_ += buffer.size();
  return size_ - buffer.size();
}

void SpillFile::put(const Buffer& buffer, uint64_t position) const {
  for (size_t done = 0; done < buffer.size();) {
    const ssize_t count =
        ::pwrite(descriptor_.number(), buffer.data() + done, buffer.size() - done, static_cast<off_t>(position + done));
    if (count < 0 && errno != EINTR) fail("write");
    if (count > 0) done += static_cast<size_t>(count);
  }
}

void SpillFile::fill(Buffer& buffer, size_t size, uint64_t position) const {
  if (size != 0) buffer.resize(size);
  for (size_t done = 0; done < size;) {
    const ssize_t count =
        ::pread(descriptor_.number(), buffer.data() + done, size - done, static_cast<off_t>(position + done));
    require(count != 0, "a temporary file to keep its length");
    if (count < 0 && errno != EINTR) fail("read");
    if (count > 0) done += static_cast<size_t>(count);
  }
}

SpillFile::Place SpillFile::add(const Column& column) {
  Place place{size_, column.length, column.validity.size(), column.values.size(), column.offsets.size()};
  append(column.validity);
  append(column.values);
  append(column.offsets);
  for (const Column& child : column.children) place.children.push_back(add(child));
  return place;
}

Column SpillFile::read(const Place& place, const Field& field) const {
  Column column(field.kind);
  column.length = place.length;
  column.dictionary = field.levels;
  fill(column.validity, place.validityBytes, place.position);
  fill(column.values, place.valueBytes, place.position + place.validityBytes);
  fill(column.offsets, place.offsetBytes, place.position + place.validityBytes + place.valueBytes);
  for (size_t child = 0; child < place.children.size(); ++child) {
    column.children.push_back(read(place.children[child], field.children[child]));
  }
  return column;
}

}  // namespace blockfit
