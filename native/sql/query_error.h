#pragma once

#include "block/error.h"

namespace blockfit {

// One of DuckDB's messages as an error of ours. What SQL raised with error('[CLASS] text') keeps exactly that text.
Error toQueryError(std::string_view message);

}  // namespace blockfit
