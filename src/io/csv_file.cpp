#include "io/csv_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

bool entry_is_below(const std::string& line, std::size_t column, double limit) {
  std::size_t start = 0;
  for (std::size_t i = 0; i < column; ++i) start = line.find(',', start) + 1;
  double value = limit;
  std::from_chars(line.data() + start, line.data() + line.size(), value);
  return value < limit;
}

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

/// Visits the lines while it returns true. One that ends the file with no line break was cut short.
void for_whole_lines(const std::filesystem::path& path,
                     const std::function<bool(const std::string&)>& visit) {
  if (!std::filesystem::exists(path)) return;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line) && !file.eof() && visit(line);) {
  }
  if (file.bad() || !file.is_open()) fail_to_read(path);
}

/// Throws InputError for a column that is not among the names.
std::vector<std::string> earlier_columns(const std::filesystem::path& path,
                                         const std::vector<std::string>& names) {
  std::vector<std::string> columns;
  for_whole_lines(path, [&](const std::string& line) {
    columns = cells_of(line);
    return false;
  });
  for (const std::string& column : columns) {
    if (std::ranges::count(names, column) > 0) continue;
    throw InputError(
        fmt::format("--restart: {} has the column \"{}\", which this run does not write; set the "
                    "deck back, or rename that file to start a new one",
                    path.string(), column));
  }
  return columns;
}

void rewrite_with_columns(const std::filesystem::path& path,
                          const std::vector<std::string>& earlier,
                          const std::vector<std::string>& names) {
  std::string text;
  for_whole_lines(path, [&](const std::string& line) {
    const std::vector<std::string> cells = cells_of(line);
    std::vector<std::string> row = names;
    for (std::size_t i = 0; i < names.size() && !text.empty(); ++i) {
      const auto place = std::ranges::find(earlier, names[i]) - earlier.begin();
      row[i] = place < std::ssize(cells) ? cells[place] : "nan";
    }
    text += fmt::format("{}\n", fmt::join(row, ","));
    return true;
  });
  replace_file(path, text);
}

}  // namespace

void CsvFile::check(const std::filesystem::path& path, const std::vector<std::string>& names) {
  earlier_columns(path, names);
  for_whole_lines(path, [](const std::string&) { return true; });
}

std::map<std::string, double> CsvFile::first_row(const std::filesystem::path& path) {
  std::vector<std::vector<std::string>> lines;
  for_whole_lines(path, [&](const std::string& line) {
    lines.push_back(cells_of(line));
    return lines.size() < 2;
  });
  std::map<std::string, double> row;
  for (std::size_t i = 0; lines.size() == 2 && i < std::min(lines[0].size(), lines[1].size()); ++i)
    row[lines[0][i]] = std::strtod(lines[1][i].c_str(), nullptr);
  return row;
}

CsvFile::CsvFile(const std::filesystem::path& path, const std::vector<std::string>& names,
                 const Communicator& ranks, std::size_t column, double limit)
    : ranks_(ranks) {
  ranks.on_root([&] {
    const std::vector<std::string> earlier = earlier_columns(path, names);
    if (!earlier.empty() && earlier != names) rewrite_with_columns(path, earlier, names);
    std::uintmax_t kept_bytes = 0;
    for_whole_lines(path, [&](const std::string& line) {
      if (kept_bytes > 0 && !entry_is_below(line, column, limit)) return false;
      if (kept_bytes > 0) ++kept_rows_;
      kept_bytes += line.size() + 1;
      return true;
    });
    file_ = std::make_unique<PosixFile>(path, O_WRONLY | O_CREAT | O_APPEND);
    std::filesystem::resize_file(path, kept_bytes);
    if (kept_bytes == 0) file_->append(fmt::format("{}\n", fmt::join(names, ",")));
  });
}

void CsvFile::append(const std::vector<std::vector<double>>& rows) {
  ranks_.on_root([&] {
    std::string text;
    for (const std::vector<double>& row : rows)
      text += fmt::format("{:.16g}\n", fmt::join(row, ","));
    file_->append(text);
  });
}

void CsvFile::flush_to_disk() {
  ranks_.on_root([&] { file_->flush_to_disk(); });
}

}  // namespace wigner
