#pragma once

#include <string>
#include <vector>

#include "parallel/kernel.h"

namespace blockfit {

// A pass's columns, and what errors call each of them (the parameter `where`).
class KernelInputs {
 public:
  KernelInputs(const Value& params, const Schema& schema) : schema_(schema) {
    for (const Value& where : params["where"].list()) where_.push_back(where.string());
    require(where_.size() == schema.size(), "a name for each column");
  }

  size_t width() const { return schema_.size(); }
  const Field& field(size_t column) const {
    require(column < schema_.size(), "another column");
    return schema_[column];
  }
  Error invalid(size_t column, std::string_view wanted, std::string_view found, std::string_view remedy) const {
    return mismatch("INVALID_DATA", where_[column], wanted, found, remedy);
  }

 private:
  Schema schema_;
  std::vector<std::string> where_;
};

// The kernel of a state class that has a type `Settings`, made from (params, schema); a constructor from those
// settings, which outlive it; and restore(value), for a state that has seen nothing.
template <class Concrete>
class PlainKernel final : public Kernel {
 public:
  PlainKernel(const Value& params, const Schema& schema) : settings_(params, schema) {}

  static std::unique_ptr<Kernel> make(const Value& params, const Schema& schema) {
    return std::make_unique<PlainKernel>(params, schema);
  }
  std::unique_ptr<State> start() const override { return std::make_unique<Concrete>(settings_); }
  std::unique_ptr<State> restore(const Value& value) const override {
    auto state = std::make_unique<Concrete>(settings_);
    state->restore(value);
    return state;
  }

 private:
  typename Concrete::Settings settings_;
};

template <class T>
std::vector<T> toVector(const Value& array) {
  const std::span<const T> numbers = array.span<T>();
  return {numbers.begin(), numbers.end()};
}

}  // namespace blockfit
