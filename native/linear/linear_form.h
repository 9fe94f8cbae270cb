// Terms:
//   slot    a feature's place among those in use, from 1; slot 0 stands for every other feature
//   set     one row of coefficients: a class's in a multinomial model, and the only one in any other
//   margin  intercept[set] + sum over features of coefficient[slot][set] * value
#pragma once

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <vector>

#include "features/vector_column.h"

namespace blockfit {

// Finds each feature's slot. Threads may share one.
class SlotTable {
 public:
  // From {numFeatures, features}, the latter listing the features in use.
  explicit SlotTable(const Value& spec);

  size_t numFeatures() const { return numFeatures_; }
  // Slot 0 included.
  size_t slots() const { return slots_; }
  // Safe for any index.
  uint32_t operator[](size_t feature) const { return table_[std::min(feature, numFeatures_)]; }
  // Writes the slot of each stored entry.
  void find(const VectorView& vector, uint32_t* slots) const {
    for (size_t entry = 0; entry < vector.stored; ++entry) slots[entry] = (*this)[vector.index(entry)];
  }

 private:
  struct Free {
    void operator()(uint32_t* table) const { std::free(table); }
  };

  size_t numFeatures_;
  size_t slots_;
  // From calloc, so that pages without a feature in use cost nothing.
  std::unique_ptr<uint32_t[], Free> table_;
};

// In a list of slots, the bits from here up hold the entry's value if that is a count from 1 to 255, and else 0.
// A pass over counts then reads 4 bytes an entry, not 12.
constexpr int kCountShift = 24;

inline bool isSlotList(const Field& field) {
  return field.kind == Kind::kList && field.children[0].kind == Kind::kInt32;
}

// TypeScript's LinearForm (bindings/learners/linear/linear-form.ts). Threads may share one.
class LinearForm {
 public:
  explicit LinearForm(const Value& spec);

  const SlotTable& table() const { return table_; }
  size_t sets() const { return intercepts_.size(); }

  // Writes the margin of each set, given the slot of each stored entry. Meanwhile it fetches what later rows will need:
  // `ahead` more slots must follow the vector's own.
  void margins(std::span<const double> values, const uint32_t* slots, double* margins, size_t ahead = 0) const {
    const size_t count = sets();
    if (count == 1) {
      double sum = 0;
      for (size_t entry = 0; entry < values.size(); ++entry) {
        __builtin_prefetch(coefficients_.data() + slots[entry + ahead]);
        sum += coefficients_[slots[entry]] * values[entry];
      }
      margins[0] = sum + intercepts_[0];
      return;
    }
    std::ranges::copy(intercepts_, margins);
    for (size_t entry = 0; entry < values.size(); ++entry) {
      __builtin_prefetch(coefficients_.data() + slots[entry + ahead] * count);
      const double* coefficients = &coefficients_[slots[entry] * count];
      for (size_t set = 0; set < count; ++set) margins[set] += coefficients[set] * values[entry];
    }
  }

 private:
  SlotTable table_;
  std::vector<double> intercepts_;
  // slots x sets.
  std::vector<double> coefficients_;
};

// Turns margins into probabilities in place, and gives the log of the sum of their exponentials.
double softmax(std::span<double> margins);

}  // namespace blockfit
