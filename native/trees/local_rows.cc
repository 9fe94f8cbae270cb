#include "trees/local_rows.h"

#include "parallel/scan.h"

namespace blockfit::trees {
namespace {

// Joins the binned pieces of a source, in order, into chunks of one size.
class ChunkFiller {
 public:
  ChunkFiller(BinnedData& data, size_t expectedRows) : data_(data), expectedRows_(expectedRows) {}

  void add(const Buffer& piece, size_t rows) {
    const Binning& binning = data_.binning;
    require(data_.rows + rows <= expectedRows_, "the same rows in every pass");
    for (size_t done = 0; done < rows;) {
      const size_t filled = data_.rows % binning.chunkRows();
      const size_t capacity = std::min(binning.chunkRows(), expectedRows_ - (data_.rows - filled));
      if (filled == 0) chunk_.resize(Binning::strideFor(capacity) * binning.rowBytes(), 0);
      const size_t count = std::min(rows - done, capacity - filled);
      binning.copyRows(piece, done, count, chunk_, filled);
      done += count;
      data_.rows += count;
      if (filled + count == capacity) data_.pages.add(std::exchange(chunk_, {}));
    }
  }

 private:
  BinnedData& data_;
  size_t expectedRows_;
  Buffer chunk_;
};

Value binRows(const Value& args, Job& job) {
  const std::unique_ptr<Source> source = openSource(args["source"], job);
  const InstanceSpec spec(args["data"], source->schema());
  const auto data =
      std::make_shared<BinnedData>(args["data"], args["budget"].count(), args["temporaryFolder"].string());
  const size_t expectedRows = args["data"]["rows"].count();
  ChunkFiller filler(*data, expectedRows);
  const auto visit = [&] {
    auto pieces = std::make_shared<std::vector<std::pair<Buffer, size_t>>>();
    const auto add = [&, pieces](const Block& block) {
      pieces->emplace_back(data->binning.bin(Instances(spec, block), 0, block.rows), block.rows);
    };
    return SplitVisit{add, [&filler, pieces] {
                        for (const auto& [piece, rows] : *pieces) filler.add(piece, rows);
                      }};
  };
  Pipeline pipeline(job);
  scanSplits(*source, job, pipeline, {.rowLimit = rowLimitOf(args), .visit = visit});
  require(data->rows == expectedRows, "the same rows in every pass");
  return Value::object({{"handle", Value::handle(data)}, {"spilledBytes", data->pages.spilledBytes()}});
}

const Registered<Operation> kBinRows("binRows", binRows);

}  // namespace

void Pages::add(Buffer page) {
  const size_t size = page.size();
  if (size <= budget_) {
    budget_ -= size;
    pages_.push_back({std::move(page), size});
    return;
  }
  if (!file_) file_.emplace(folder_);
  pages_.push_back({{}, size, file_->append(page)});
  spilledBytes_ += size;
}

Buffer& Pages::open(size_t index, Buffer& scratch) {
  Page& page = pages_[index];
  if (!page.position || !file_) return page.memory;
  file_->fill(scratch, page.size, *page.position);
  return scratch;
}

void Pages::save(size_t index, const Buffer& opened) {
  if (const std::optional<uint64_t> position = pages_[index].position; position && file_) file_->put(opened, *position);
}

LocalRows::LocalRows(BinnedData& data, const Problem& problem, Job& job, Share share)
    : data_(data),
      problem_(problem),
      job_(job),
      crew_(share.crew),
      work_(share.bytes, data.pages.folder()),
      progress_(data.chunks()) {
  for (size_t chunk = 0; chunk < data.chunks(); ++chunk) {
    job.throwIfCancelled();
    work_.add(Buffer(workBytes(problem, data.rowsIn(chunk))));
  }
}

Tally LocalRows::run(const Sweep& sweep) {
  std::vector<Tally> tallies(std::min(crew_.threads(), progress_.size()));
  std::atomic<size_t> next = 0;
  crew_.run(tallies.size(), [&](size_t worker) {
    tallies[worker].resize(sweep.lanes);
    Buffer binScratch;
    Buffer workScratch;
    for (size_t index = next++; index < progress_.size(); index = next++) {
      job_.throwIfCancelled();
      const Chunk chunk{data_.binning, data_.pages.open(index, binScratch), data_.rowsIn(index),
                        index * data_.binning.chunkRows()};
      Buffer& memory = work_.open(index, workScratch);
      sweepChunk(problem_, sweep, chunk, {memory, progress_[index]}, tallies[worker].data());
      work_.save(index, memory);
    }
  });
  for (size_t worker = 1; worker < tallies.size(); ++worker)
    addLanes(tallies[0].data(), tallies[worker].data(), sweep.lanes);
  return std::move(tallies[0]);
}

}  // namespace blockfit::trees
