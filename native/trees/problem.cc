#include "trees/problem.h"

#include <cmath>

#include "linalg/vectorized.h"
#include "trees/random.h"

namespace blockfit::trees {

Problem::Problem(const Value& spec, const Value& data, const Binning& binning)
    : binning(binning),
      classes(spec["classes"].count()),
      seed(static_cast<uint64_t>(spec["seed"].count())),
      samplingRate(spec["samplingRate"].number()),
      replace_(spec["replace"].flag()),
      crossFolds_(spec["crossFolds"].isNull() ? 0 : spec["crossFolds"].count()) {
  if (const Value& boosting = spec["boosting"]; !boosting.isNull()) {
    initialMargins = toVector<double>(boosting["initialMargins"]);
    objective = {lossNamed(boosting["loss"].string()), initialMargins.size(), boosting["signedLabels"].flag()};
    require(classes == 0 && objective.outputs != 0, "regression trees and a margin to boost");
  }
  labels = {objective.label(data["lowLabel"].number()), objective.label(data["highLabel"].number())};
  if (!spec["heldOutFold"].isNull()) heldOutFold_ = spec["heldOutFold"].number();
  require(!heldOutFold_ || binning.has(Role::kFold), "data with folds");
  require(samplingRate > 0 && samplingRate <= 1, "a sampling rate in (0, 1]");

  // Poisson's distribution stands for drawing with replacement.
  double probability = replace_ ? std::exp(-samplingRate) : 1 - samplingRate;
  double cumulative = 0;
  for (size_t draws = 0; draws < kMostDraws; ++draws) {
    cumulative += probability;
    probability = replace_ ? probability * samplingRate / static_cast<double>(draws + 1) : 1;
    drawLimits_[draws] = static_cast<uint32_t>(std::min(cumulative, 1.0) * 0x1p31);
  }
  // One row's amount must stay below 2^51 and the total below 2^62. Draws total twice the rows with no real chance.
  const double rows = std::max(data["rows"].number(), 2048.0);
  weightBound_ = data["largestWeight"].number() * (replace_ ? std::max(2 * rows, 2048.0 * kMostDraws) : rows);
}

bool Problem::samples() const {
  return replace_ || samplingRate < 1 || crossFolds_ != 0 || heldOutFold_ || binning.has(Role::kValidation);
}

double Problem::scaleFor(double bound) const {
  int exponent = 0;
  std::frexp(weightBound_ * bound, &exponent);
  return std::ldexp(1, std::min(62 - exponent, 900));
}

void Problem::leaveOutFold(const Chunk& chunk, uint8_t* counts) const {
  if (!heldOutFold_) return;
  const double* folds = chunk[Role::kFold];
  for (size_t row = 0; row < chunk.rows; ++row) counts[row] = folds[row] == *heldOutFold_ ? 0 : counts[row];
}

void Problem::draw(const Chunk& chunk, size_t tree, uint8_t* counts) const {
  if (replace_ || samplingRate < 1) {
    const uint64_t key = randomAt(streamKey(seed, Stream::kBags), tree / objective.outputs);
    vectorized([key, counts, limits = drawLimits_, first = chunk.firstRow, rows = chunk.rows] {
      for (size_t row = 0; row < rows; ++row) {
        const auto random = static_cast<uint32_t>(randomAt(key, first + row) >> 33);
        uint32_t count = 0;
        for (const uint32_t limit : limits) count += random >= limit ? 1 : 0;
        counts[row] = static_cast<uint8_t>(count);
      }
    });
  } else {
    std::fill_n(counts, chunk.rows, 1);
  }
  leaveOutFold(chunk, counts);
  if (const double* validates = chunk[Role::kValidation]) {
    for (size_t row = 0; row < chunk.rows; ++row) counts[row] = validates[row] != 0 ? 0 : counts[row];
  }
  if (crossFolds_ == 0) return;
  const double* folds = chunk[Role::kFold];
  const uint64_t key = streamKey(seed, Stream::kFolds);
  for (size_t row = 0; row < chunk.rows; ++row) {
    // Each run of as many rows as there are folds has one of each, so folds are of equal size.
    const uint64_t number = chunk.firstRow + row;
    const uint64_t fold =
        folds ? static_cast<uint64_t>(folds[row]) : (number + (randomAt(key, number / crossFolds_) >> 8)) % crossFolds_;
    if (fold == tree) counts[row] = 0;
  }
}

void Problem::markJudges(const Chunk& chunk, size_t tree, uint8_t* marks) const {
  if (const double* validates = chunk[Role::kValidation]) {
    for (size_t row = 0; row < chunk.rows; ++row) marks[row] = validates[row] != 0 ? 1 : 0;
  } else {
    draw(chunk, tree, marks);
    for (size_t row = 0; row < chunk.rows; ++row) marks[row] = marks[row] == 0 ? 1 : 0;
  }
  leaveOutFold(chunk, marks);
}

}  // namespace blockfit::trees
