#pragma once

#include <memory>

#include "block/value.h"
#include "sql/api.h"

namespace blockfit {

// An empty in-memory database, from TypeScript's DatabaseSpec. Queries with the same settings share one, and so share
// its memory limit and threads. They cannot starve each other, since the thread that runs a query also runs its
// tasks. It spills into a folder that only this user can enter.
std::shared_ptr<const duck::Database> leaseDatabase(const Value& spec, size_t threads);

}  // namespace blockfit
