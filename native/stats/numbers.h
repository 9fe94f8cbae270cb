#pragma once

#include "block/column.h"

namespace blockfit {

// Some rows of a column as doubles: logicals as 0 and 1, dates in days and timestamps in seconds, as R counts them.
// A missing row gives 0. The result is borrowed from the column if that holds doubles, and is otherwise `scratch`.
const double* readNumbers(const Column& column, const Field& field, size_t first, std::span<double> scratch);

bool allFinite(const double* numbers, size_t count);

}  // namespace blockfit
