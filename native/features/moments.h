#pragma once

namespace blockfit {

// A weighted mean and sum of squares, as sums about the first value: no division for each value, no cancellation
// when the mean is large, and exactly no spread for a constant.
struct RunningMoments {
  double origin = 0;
  double weight = 0;
  double sum = 0;
  double squares = 0;

  // `valueWeight` is positive.
  void add(double value, double valueWeight) {
    if (weight == 0) origin = value;
    const double distance = value - origin;
    weight += valueWeight;
    sum += valueWeight * distance;
    squares += valueWeight * distance * distance;
  }

  void merge(const RunningMoments& later) {
    if (weight == 0) origin = later.origin;
    if (later.weight == 0) return;
    const double shift = later.origin - origin;
    squares += later.squares + shift * (2 * later.sum + shift * later.weight);
    sum += later.sum + shift * later.weight;
    weight += later.weight;
  }

  double mean() const { return weight == 0 ? 0 : origin + sum / weight; }
  // The sum of weighted squares about the mean.
  double spread() const {
    const double about = weight == 0 ? 0 : squares - sum * (sum / weight);
    return about < 0 ? 0 : about;
  }
  static RunningMoments from(double weight, double mean, double spread) { return {mean, weight, 0, spread}; }
};

}  // namespace blockfit
