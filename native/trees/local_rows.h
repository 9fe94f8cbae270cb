// Binned rows in this process: in memory up to a budget, and beyond it in a temporary file.
#pragma once

#include "block/spill_file.h"
#include "parallel/job.h"
#include "trees/crew.h"
#include "trees/sweep.h"

namespace blockfit::trees {

// Buffers that keep their sizes. One thread adds them; then any may use them, each buffer by one writer at a time.
class Pages {
 public:
  Pages(size_t budget, std::string folder) : budget_(budget), folder_(std::move(folder)) {}

  void add(Buffer page);
  // The page itself, or `scratch` with a copy of it.
  Buffer& open(size_t index, Buffer& scratch);
  // Keeps the changes to what open() gave.
  void save(size_t index, const Buffer& opened);

  size_t spilledBytes() const { return spilledBytes_; }
  const std::string& folder() const { return folder_; }

 private:
  struct Page {
    Buffer memory;
    size_t size;
    std::optional<uint64_t> position;
  };

  size_t budget_;
  std::string folder_;
  size_t spilledBytes_ = 0;
  std::vector<Page> pages_;
  std::optional<SpillFile> file_;
};

// Does not change once it is made, so fits may share it.
struct BinnedData final : Handle {
  BinnedData(const Value& data, size_t budget, std::string folder) : binning(data), pages(budget, std::move(folder)) {}

  size_t chunks() const { return (rows + binning.chunkRows() - 1) / binning.chunkRows(); }
  size_t rowsIn(size_t chunk) const { return std::min(binning.chunkRows(), rows - chunk * binning.chunkRows()); }

  Binning binning;
  Pages pages;
  size_t rows = 0;
};

// Remembers each chunk's progress with one tree, so its sweeps should have one part, and take trees in order.
class LocalRows final : public Rows {
 public:
  struct Share {
    Crew& crew;
    size_t bytes;
  };

  LocalRows(BinnedData& data, const Problem& problem, Job& job, Share share);

  Tally run(const Sweep& sweep) override;

 private:
  BinnedData& data_;
  const Problem& problem_;
  Job& job_;
  Crew& crew_;
  Pages work_;
  std::vector<ChunkProgress> progress_;
};

}  // namespace blockfit::trees
