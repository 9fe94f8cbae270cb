#include "linear/linear_form.h"

#include <cmath>
#include <limits>
#include <new>

#include "features/plain_kernel.h"

namespace blockfit {

SlotTable::SlotTable(const Value& spec)
    : numFeatures_(spec["numFeatures"].count()),
      slots_(1),
      table_(static_cast<uint32_t*>(std::calloc(numFeatures_ + 1, sizeof(uint32_t)))) {
  if (!table_) throw std::bad_alloc();
  for (const int32_t feature : spec["features"].span<int32_t>()) {
    require(static_cast<size_t>(feature) < numFeatures_, "a feature that exists");
    table_[static_cast<size_t>(feature)] = static_cast<uint32_t>(slots_++);
  }
}

LinearForm::LinearForm(const Value& spec) : table_(spec), intercepts_(toVector<double>(spec["intercepts"])) {
  const auto coefficients = spec["coefficients"].span<double>();
  require(sets() != 0 && coefficients.size() == (table_.slots() - 1) * sets(), "a coefficient for each slot and set");
  coefficients_.reserve(sets() + coefficients.size());
  coefficients_.assign(sets(), 0);
  coefficients_.insert(coefficients_.end(), coefficients.begin(), coefficients.end());
}

double softmax(std::span<double> margins) {
  const auto largest = std::ranges::max_element(margins);
  const double top = *largest;
  if (top == std::numeric_limits<double>::infinity()) {
    std::ranges::fill(margins, 0);
    *largest = 1;
    return top;
  }
  double sum = 0;
  for (double& margin : margins) sum += margin = std::exp(margin - top);
  for (double& margin : margins) margin /= sum;
  return top + std::log(sum);
}

}  // namespace blockfit
