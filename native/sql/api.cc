#include "sql/api.h"

#include <dlfcn.h>

#include <memory>
#include <mutex>

#include "block/error.h"

namespace blockfit::duck {
namespace {

[[noreturn]] void throwUnusable(const std::string& path) {
  const char* reason = ::dlerror();
  throw Error("UNSUPPORTED", concat(path, ": DuckDB does not load: ", reason != nullptr ? reason : "no reason given",
                                    ". Install blockfit again, with its optional dependencies."));
}

}  // namespace

void loadLibrary(const std::string& path) {
  static std::mutex mutex;
  static bool loaded = false;
  const std::lock_guard lock(mutex);
  if (loaded) return;
  void* library = ::dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) throwUnusable(path);
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(::dlsym(library, name));
    if (function == nullptr) throwUnusable(path);
  };
#define BLOCKFIT_FIND(Returned, name, ...) find(name, "duckdb_" #name);
  BLOCKFIT_DUCKDB_FUNCTIONS(BLOCKFIT_FIND)
#undef BLOCKFIT_FIND
  loaded = true;
}

std::string takeString(const char* text) {
  const std::unique_ptr<void, void (*)(void*)> owner(const_cast<char*>(text), free);
  return text != nullptr ? text : "";
}

}  // namespace blockfit::duck
