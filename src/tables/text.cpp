#include "tables/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>

#include "tables/characters.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using namespace std::string_view_literals;

/// Converts one encoding to UTF-8.
class Decoder {
 public:
  explicit Decoder(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
      throw InputError(fmt::format("this system cannot read {}: save the file as UTF-8", encoding));
    }
  }
  ~Decoder() { iconv_close(handle_); }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  /// Appends to `text` as far as the bytes are valid, and returns the rest.
  std::string_view append(std::string_view bytes, std::string& text) const {
    char* input = const_cast<char*>(bytes.data());
    std::size_t unread = bytes.size();
    for (bool more = true; more;) {
      char chunk[4096];
      char* output = chunk;
      std::size_t room = sizeof chunk;
      const bool stopped = iconv(handle_, &input, &unread, &output, &room) == std::size_t(-1);
      more = stopped && errno == E2BIG;
      text.append(chunk, output);
    }
    return bytes.substr(bytes.size() - unread);
  }

 private:
  iconv_t handle_;
};

void refuse_known_formats(std::string_view bytes, const std::string& name) {
  constexpr std::pair<std::string_view, std::string_view> formats[] = {
      {"PK\x03\x04", "a workbook, document or zip archive: export it as CSV or plain text"},
      {"\xD0\xCF\x11\xE0", "an Excel or Word file: export it as CSV or plain text"},
      {"{\\rtf", "rich text: save it as plain text"},
      {"%PDF-", "a PDF: save its contents as plain text"},
      {"\x89HDF", "an HDF5 file, where text is needed"},
      {"\x93NUMPY", "a NumPy array: write it with numpy.savetxt"},
      {"\x1F\x8B", "compressed: unpack it with gunzip"}};
  for (const auto& [signature, cure] : formats) {
    if (bytes.starts_with(signature)) throw InputError(fmt::format("{} is {}", name, cure));
  }
}

/// UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of ASCII characters; else null.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t words = std::min<std::size_t>(bytes.size(), 4096) / 4;
  std::size_t zeros[4] = {};
  for (std::size_t i = 0; i < 4 * words; ++i) zeros[i % 4] += bytes[i] == 0;
  unsigned mostly_zero = 0;
  for (const std::size_t count : zeros) mostly_zero = 2 * mostly_zero + (2 * count > words);
  if (mostly_zero == 0b0111) return "UTF-32LE";
  if (mostly_zero == 0b1110) return "UTF-32BE";
  if (mostly_zero == 0b0101) return "UTF-16LE";
  if (mostly_zero == 0b1010) return "UTF-16BE";
  return nullptr;
}

/// Decides line by line, since a file edited on two systems holds both encodings.
std::string from_utf8_or_windows(std::string_view bytes) {
  const Decoder utf8("UTF-8");
  std::optional<Decoder> windows;
  std::string text;
  while (!bytes.empty()) {
    const std::string_view rest = utf8.append(bytes, text);
    if (rest.empty()) break;
    const std::size_t fault = bytes.size() - rest.size();
    const std::size_t begin = bytes.find_last_of("\r\n", fault) + 1;
    const std::size_t end = std::min(bytes.find_first_of("\r\n", fault), bytes.size());
    text.resize(text.size() - (fault - begin));
    if (!windows) windows.emplace("WINDOWS-1252");
    std::string_view line = bytes.substr(begin, end - begin);
    while (!(line = windows->append(line, text)).empty()) {
      text += "\uFFFD";  // one of the five bytes that the code page lacks
      line.remove_prefix(1);
    }
    bytes.remove_prefix(end);
  }
  return text;
}

std::string with_plain_line_ends(std::string_view text, const std::string& name) {
  // Text written twice through Windows' text mode ends its lines in \r\r\n.
  constexpr std::string_view line_ends[] = {"\r\r\n", "\r\n", "\r", "\n", "\u0085", "\u2028"};
  std::string plain;
  plain.reserve(text.size());
  long line = 1;
  while (!text.empty()) {
    const char c = text.front();
    std::size_t length = 1;
    if (is_ascii(c) && c >= ' ') {
      plain += c;
    } else if (const auto* end = std::find_if(std::begin(line_ends), std::end(line_ends),
                                              [&](auto e) { return text.starts_with(e); });
               end != std::end(line_ends)) {
      plain += '\n';
      length = end->size();
      ++line;
    } else if (!is_ascii(c) || c == '\t' || c == '\f') {
      plain += c == '\f' ? ' ' : c;
    } else {
      refuse_line(name, line,
                  fmt::format("byte {:#04x} is not text: the file is binary or damaged. Save it "
                              "as plain text in UTF-8",
                              static_cast<int>(c)));
    }
    text.remove_prefix(length);
  }
  return plain;
}

}  // namespace

std::string read_file(const std::filesystem::path& path, Index limit_bytes) {
  namespace fs = std::filesystem;
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("cannot read {}: {}", path.string(), why));
  };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found) throw refusal("there is no such file");
  if (error) throw refusal(error.message());
  if (fs::is_directory(status)) throw refusal("it is a folder, not a file");
  if (!fs::is_regular_file(status)) throw refusal("it is not a regular file; save it to one first");
  const auto size = static_cast<Index>(fs::file_size(path, error));
  if (error) throw refusal(error.message());
  if (size > limit_bytes) {
    throw refusal(fmt::format("its {} bytes are past the limit of {:g} MiB", size,
                              static_cast<double>(limit_bytes) / (1 << 20)));
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw refusal(std::strerror(errno));
  std::string bytes(size, '\0');
  if (!file.read(bytes.data(), size)) throw refusal("reading stopped before its end");
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  refuse_known_formats(bytes, name);
  std::string decoded;
  if (const char* encoding = wide_encoding(bytes)) {
    const std::string_view rest = Decoder(encoding).append(bytes, decoded);
    if (!rest.empty() && rest != "\x1A") {
      refuse_line(name, std::count(decoded.begin(), decoded.end(), '\n') + 1,
                  fmt::format("the {} text is cut short or damaged. Save it as UTF-8", encoding));
    }
  } else {
    if (bytes.starts_with("\uFEFF")) bytes.remove_prefix(3);
    decoded = from_utf8_or_windows(bytes);
  }
  std::string_view text = decoded;
  // The second is a byte-order mark that was read as Windows-1252 and saved again.
  for (const std::string_view mark : {"\uFEFF", "\u00EF\u00BB\u00BF"}) {
    while (text.starts_with(mark)) text.remove_prefix(mark.size());
  }
  // DOS marks the end of a file with Ctrl-Z.
  const std::size_t content = text.find_last_not_of("\x1A\r\n") + 1;
  return with_plain_line_ends(text.substr(0, text.find('\x1A', content)), name);
}

}  // namespace wigner
