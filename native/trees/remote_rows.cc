#include "trees/remote_rows.h"

namespace blockfit::trees {
namespace {

Value describe(const Sweep& sweep) {
  Value::List earlier;
  for (const Tree& tree : sweep.earlier) earlier.push_back(tree.toValue());
  Value::List parts;
  for (const SweepPart& part : sweep.parts) {
    // Each task's node, its number of slots, and those.
    std::vector<int32_t> tasks;
    for (const NodeTask& task : part.tasks) {
      tasks.insert(tasks.end(), {static_cast<int32_t>(task.node), static_cast<int32_t>(task.slots.size())});
      tasks.insert(tasks.end(), task.slots.begin(), task.slots.end());
    }
    parts.push_back(Value::object({{"tree", part.tree->toValue()}, {"tasks", Value::array(tasks)}}));
  }
  return Value::object({{"kind", static_cast<int>(sweep.kind)},
                        {"earlier", std::move(earlier)},
                        {"parts", std::move(parts)},
                        {"errorBound", sweep.errorBound},
                        {"cutoffs", Value::array(sweep.cutoffs)}});
}

Tally readTally(const Value& state, size_t lanes) {
  const std::span<const uint8_t> bytes = state.span<uint8_t>();
  require(bytes.size() == lanes * sizeof(uint64_t), "a tally of the sweep's size");
  Tally tally(lanes);
  std::memcpy(tally.data(), bytes.data(), bytes.size());
  return tally;
}

// A sweep and all that it refers to. Offsets are worked out again, not trusted.
class SweepSettings {
 public:
  SweepSettings(const Value& params, const Schema& schema)
      : instances(params["data"], schema),
        starts(params["data"]["splits"]),
        binning(params["data"]),
        problem(params["problem"], params["data"], binning) {
    const Value& given = params["sweep"];
    require(given["kind"].count() <= static_cast<size_t>(SweepKind::kOutOfBag), "a known sweep");
    const Value::List& earlier = given["earlier"].list();
    const Value::List& parts = given["parts"].list();
    for (const Value& tree : earlier) trees_.push_back(Tree::parse(tree, binning));
    for (const Value& part : parts) trees_.push_back(Tree::parse(part["tree"], binning));
    sweep = {.kind = static_cast<SweepKind>(given["kind"].count()),
             .earlier = std::span(trees_).first(earlier.size()),
             .errorBound = given["errorBound"].number(),
             .cutoffs = toVector<double>(given["cutoffs"])};
    if (sweep.kind == SweepKind::kBoostingError) {
      require(problem.boosts() && !earlier.empty(), "boosted trees");
      sweep.lanes = 2 * FineSum::kLanes;
    }
    for (size_t index = 0; index < parts.size(); ++index) {
      const Tree& tree = trees_[earlier.size() + index];
      if (sweep.kind == SweepKind::kHistograms) {
        addTasks(tree, parts[index]["tasks"].span<int32_t>());
      } else {
        sweep.add(problem, tree);
      }
    }
  }
  SweepSettings(const SweepSettings&) = delete;
  SweepSettings& operator=(const SweepSettings&) = delete;

  InstanceSpec instances;
  SplitStarts starts;
  Binning binning;
  Problem problem;
  Sweep sweep{};

 private:
  void addTasks(const Tree& tree, std::span<const int32_t> rest) {
    SweepPart& part = sweep.parts.emplace_back(SweepPart{&tree});
    do {
      require(rest.size() >= 2 && static_cast<size_t>(rest[1]) <= rest.size() - 2, "whole tasks");
      const auto slots = rest.subspan(2, static_cast<size_t>(rest[1]));
      for (const int32_t slot : slots)
        require(static_cast<size_t>(slot) < binning.features().size(), "a known feature");
      part.tasks.push_back({static_cast<size_t>(rest[0]), sweep.lanes, {slots.begin(), slots.end()}});
      sweep.lanes += histogramLanes(problem, slots);
      rest = rest.subspan(2 + slots.size());
    } while (!rest.empty());
    part.indexTasks();
  }

  std::vector<Tree> trees_;
};

class SweepState final : public State {
 public:
  using Settings = SweepSettings;

  explicit SweepState(const Settings& settings) : settings_(settings), tally_(settings.sweep.lanes) {}

  void update(const Block& block) override {
    const Instances instances(settings_.instances, block);
    const uint64_t firstRow = counter_.advance(settings_.starts, instances);
    const Binning& binning = settings_.binning;
    for (size_t first = 0; first < block.rows; first += binning.chunkRows()) {
      const size_t rows = std::min(binning.chunkRows(), block.rows - first);
      const Buffer bins = binning.bin(instances, first, rows);
      Buffer memory(workBytes(settings_.problem, rows));
      ChunkProgress progress;
      sweepChunk(settings_.problem, settings_.sweep, {binning, bins, rows, firstRow + first}, {memory, progress},
                 tally_.data());
    }
  }

  void merge(State& later, const CodeMaps&) override {
    addLanes(tally_.data(), static_cast<SweepState&>(later).tally_.data(), tally_.size());
  }
  Value toValue() const override { return Value::bytes(Buffer(tally_.data(), tally_.size() * sizeof(uint64_t))); }
  void restore(const Value& saved) { tally_ = readTally(saved, tally_.size()); }

 private:
  const Settings& settings_;
  RowCounter counter_;
  Tally tally_;
};

const Registered<KernelFactory> kKernel("treeSweep", PlainKernel<SweepState>::make);

}  // namespace

Tally RemoteRows::run(const Sweep& sweep) { return readTally(pass_(describe(sweep)), sweep.lanes); }

}  // namespace blockfit::trees
