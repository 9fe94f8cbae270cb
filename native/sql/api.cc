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

void* findSymbol(const std::string& path, const char* name) {
  void* library = ::dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* symbol = library != nullptr ? ::dlsym(library, name) : nullptr;
  if (symbol == nullptr) throwUnusable(path);
  return symbol;
}

void loadLibrary(const std::string& path) {
  static std::mutex mutex;
  static bool loaded = false;
  const std::lock_guard lock(mutex);
  if (loaded) return;
#define BLOCKFIT_FIND(Returned, name, ...) findFunction(path, "duckdb_" #name, name);
  BLOCKFIT_DUCKDB_FUNCTIONS(BLOCKFIT_FIND)
#undef BLOCKFIT_FIND
  loaded = true;
}

std::string takeString(const char* text) {
  const std::unique_ptr<void, void (*)(void*)> owner(const_cast<char*>(text), free);
  return text != nullptr ? text : "";
}

}  // namespace blockfit::duck
