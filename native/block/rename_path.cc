// The two atomic renames that Node lacks: one that never replaces, and one that swaps two paths, folders included.
#include <fcntl.h>

#include <cerrno>
#include <cstdio>

#include "parallel/job.h"

#ifdef __linux__
#include <sys/syscall.h>
#include <unistd.h>
#endif

namespace blockfit {
namespace {

// Gives "done", "exists", "missing", or "unavailable" when the caller must make do with plain renames.
Value renamePath(const Value& args, Job&) {
  [[maybe_unused]] const char* from = args["from"].string().c_str();
  [[maybe_unused]] const char* to = args["to"].string().c_str();
  [[maybe_unused]] const bool swap = args["swap"].flag();
#if defined(__linux__)
  constexpr unsigned kNoReplace = 1;
  constexpr unsigned kExchange = 2;
  if (::syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, swap ? kExchange : kNoReplace) == 0) return "done";
#elif defined(__APPLE__)
  if (::renamex_np(from, to, swap ? RENAME_SWAP : RENAME_EXCL) == 0) return "done";
#else
  errno = ENOSYS;
#endif
  return errno == EEXIST ? "exists" : errno == ENOENT ? "missing" : "unavailable";
}

const Registered<Operation> kRenamePath("renamePath", renamePath);

}  // namespace
}  // namespace blockfit
