#include "io/checkpoint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <cstdlib>
#include <sstream>

#include "io/checksum.hpp"
#include "io/field_checksum.hpp"
#include "io/field_file.hpp"
#include "io/files.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr const char* checkpoint_series = "checkpoint";

std::string state_name(std::size_t index) { return fmt::format("state_{}", index); }

/// HDF5 has checksums for small attributes only.
double text_checksum(const CheckpointHeader& header) {
  return checksum(header.deck, checksum(header.settings, checksum(header.wisdom)));
}

RunError damaged(const std::filesystem::path& path, const std::string& part) {
  return RunError(fmt::format("{}: the checksum of {} does not match", path.string(), part));
}

void remove_old_checkpoints(const OutputFolder& folder, Index newest) {
  std::vector<Index> steps = folder.steps(checkpoint_series);
  const auto position = std::find(steps.begin(), steps.end(), newest);
  if (position == steps.end()) return;
  steps.erase(position == steps.begin() ? position : position - 1, position + 1);
  for (const Index step : steps)
    std::filesystem::remove(folder.path() / numbered_name(checkpoint_series, step));
}

CheckpointHeader header_of(const Hdf5File& file) {
  return {std::llround(file.number("/", "step")), file.number("/", "time_step"),
          file.text("/", "deck"), file.text("/", "settings"), file.text("/", "wisdom")};
}

}  // namespace

bool has_intact_texts(const Hdf5File& checkpoint) {
  return checkpoint.number("/", "checksum") == text_checksum(header_of(checkpoint));
}

std::vector<std::filesystem::path> list_checkpoints(const OutputFolder& folder,
                                                    const Communicator& ranks) {
  std::istringstream steps(ranks.from_root(
      [&] { return fmt::format("{}", fmt::join(folder.steps(checkpoint_series), " ")); }));
  std::vector<std::filesystem::path> paths;
  for (Index step = 0; steps >> step;) {
    paths.insert(paths.begin(), folder.path() / numbered_name(checkpoint_series, step));
  }
  return paths;
}

void write_checkpoint(Solver& solver, const std::string& deck, const std::string& settings,
                      const OutputFolder& folder, const Notes& notes) {
  const Domain& domain = solver.domain();
  const auto timing = domain.clock.time(Phase::checkpoint);
  const bool timed_plans = solver.problem().method.planning == Planning::measure;
  const CheckpointHeader header{solver.step(), solver.problem().step, deck, settings,
                                timed_plans ? export_wisdom() : ""};
  FileContents contents{.precision = domain.precision};
  std::vector<double> checksums;
  for (const Field* field : solver.state()) {
    contents.fields.push_back({state_name(checksums.size()), field});
    checksums.push_back(field_checksum(domain, *field));
    if (std::isnan(checksums.back())) {
      throw RunError(
          fmt::format("w is no longer finite at step {}; try a smaller time.step", header.step));
    }
  }
  contents.described_bytes = std::ssize(deck) + std::ssize(settings) + std::ssize(header.wisdom);
  contents.describe = [&](Hdf5File& file) {
    file.set("/", "step", header.step);
    file.set("/", "time", solver.time());
    file.set("/", "time_step", header.time_step);
    file.set("/", "precision", domain.precision == Precision::single ? "single" : "double");
    file.set("/", "deck", header.deck);
    file.set("/", "settings", header.settings);
    file.set("/", "wisdom", header.wisdom);
    std::string lines;
    for (const auto& [name, value] : notes) lines += fmt::format("{} {}\n", name, value);
    file.set("/", "watch", lines);
    file.set("/", "checksum", text_checksum(header));
    for (std::size_t i = 0; i < checksums.size(); ++i)
      file.set(state_name(i), "checksum", checksums[i]);
    for (int axis = 0; axis < domain.grid.dimension(); ++axis) {
      for (const int face : {0, 1})
        file.set("/", "escaped_" + face_name(axis, face), solver.escaped()[axis][face]);
    }
  };
  write_field_file(domain, folder.path() / numbered_name(checkpoint_series, header.step), contents);
  domain.communicator.on_root([&] { remove_old_checkpoints(folder, header.step); });
}

CheckpointHeader read_checkpoint_header(const std::filesystem::path& path,
                                        const Communicator& ranks) {
  CheckpointHeader header;
  ranks.agree([&] {
    const Hdf5File file = Hdf5File::read(path);
    require_known_format(file, path);
    header = header_of(file);
    if (!has_intact_texts(file)) throw damaged(path, "its deck");
  });
  return header;
}

Notes read_checkpoint_notes(const std::filesystem::path& folder, Index step,
                            const Communicator& ranks) {
  std::istringstream lines(ranks.from_root([&] {
    const Hdf5File file = Hdf5File::read(folder / numbered_name(checkpoint_series, step));
    return file.has_attribute("/", "watch") ? file.text("/", "watch") : "";
  }));
  Notes notes;
  for (std::string name, value; lines >> name >> value;)
    notes[name] = std::strtod(value.c_str(), nullptr);
  return notes;
}

void restore_checkpoint(Solver& solver, const std::filesystem::path& path) {
  const Domain& domain = solver.domain();
  const auto timing = domain.clock.time(Phase::checkpoint);
  const std::vector<Field*> state = solver.state();
  std::vector<double> checksums;
  // Each rank reads by itself: in a collective read, damage that one rank meets can hang the rest.
  domain.communicator.agree([&] {
    const Hdf5File file = Hdf5File::read(path);
    for (std::size_t i = 0; i < state.size(); ++i) {
      read_field(file, state_name(i), domain, *state[i]);
      checksums.push_back(file.number(state_name(i), "checksum"));
    }
    PerFace<double> escaped{};
    for (int axis = 0; axis < domain.grid.dimension(); ++axis) {
      for (const int face : {0, 1})
        escaped[axis][face] = file.number("/", "escaped_" + face_name(axis, face));
    }
    solver.resume(std::llround(file.number("/", "step")), escaped);
  });
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (field_checksum(domain, *state[i]) != checksums[i]) throw damaged(path, state_name(i));
  }
}

}  // namespace wigner
