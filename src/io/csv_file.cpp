#include "io/csv_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <fstream>

namespace wigner {
namespace {

bool entry_is_below(const std::string& line, std::size_t column, double limit) {
  std::size_t start = 0;
  for (std::size_t i = 0; i < column; ++i) start = line.find(',', start) + 1;
  double value = limit;
  std::from_chars(line.data() + start, line.data() + line.size(), value);
  return value < limit;
}

}  // namespace

CsvFile::CsvFile(const std::filesystem::path& path, const std::vector<std::string>& names,
                 const Communicator& ranks, std::size_t column, double limit)
    : ranks_(ranks) {
  ranks.on_root([&] {
    std::ifstream earlier(path);
    std::uintmax_t kept_bytes = 0;
    // A line that ends the file without a line break was cut short.
    for (std::string line; std::getline(earlier, line) && !earlier.eof();) {
      if (kept_bytes > 0 && !entry_is_below(line, column, limit)) break;
      if (kept_bytes > 0) ++kept_rows_;
      kept_bytes += line.size() + 1;
    }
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
