#include "tables/text.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

using namespace std::string_literals;

auto is_refused_with(const std::string& part) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(part));
}

std::string widened(std::u16string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char32_t c : text) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(c >> 8 * (big_endian ? width - 1 - i : i));
    }
  }
  return bytes;
}

TEST(ReadFile, RefusesWhatIsNotASmallRegularFile) {
  const auto folder =
      std::filesystem::path(testing::TempDir()) / ("read" + std::to_string(getpid()));
  std::filesystem::create_directory(folder);
  std::ofstream(folder / "a") << "abc";
  EXPECT_EQ(read_file(folder / "a", 3), "abc");
  EXPECT_THAT([&] { read_file(folder / "a", 2); }, is_refused_with("past the limit"));
  EXPECT_THAT([&] { read_file(folder / "b", 9); }, is_refused_with("/b: there is no such file"));
  EXPECT_THAT([&] { read_file(folder, 9); }, is_refused_with("folder"));
  EXPECT_THAT([&] { read_file("/dev/null", 9); }, is_refused_with("not a regular file"));
  std::filesystem::remove_all(folder);
}

TEST(DecodeText, ReadsEveryEncoding) {
  const std::string expected = "x (µm)\n1 2\n";
  for (const int width : {2, 4}) {
    for (const bool big : {false, true}) {
      EXPECT_EQ(decode_text(widened(u"\uFEFFx (µm)\r\n1 2\r\n", width, big), "f"), expected);
      EXPECT_EQ(decode_text(widened(u"x (µm)\n1 2\n", width, big), "f"), expected);
    }
  }
  EXPECT_EQ(decode_text("\xEF\xBB\xBFx (µm)\r1 2\r", "f"), expected);
  EXPECT_EQ(decode_text("x (\xB5m)\r\r\n1 2\r\n\x1A", "f"), expected);
  EXPECT_EQ(decode_text("µ\n\xB5\x96\x81\nµ", "f"), "µ\nµ–\uFFFD\nµ");
}

TEST(DecodeText, RefusesBinaryAndDamagedFiles) {
  EXPECT_THAT([] { decode_text("PK\x03\x04...", "v.xlsx"); }, is_refused_with("export it as CSV"));
  EXPECT_THAT([] { decode_text("1 2\n3 4\n5 6\n\0\0"s, "f"); }, is_refused_with("f:4: byte 0x00"));
  EXPECT_THAT([] { decode_text(widened(u"\uFEFF1 2\n3", 2, false) + "x", "f"); },
              is_refused_with("f:2: the UTF-16LE text is cut short"));
}

TEST(NormaliseDeck, RespellsValuesLineForLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"a = 1.0D-3\r\nb = [1.d0, −.5, 2., 1E3]", "a = 1.0e-3\nb = [1.0e0, -0.5, 2.0, 1e3]"},
      {"x\u00A0= { min = –3, max = 1d1 }", "x = { min = -3, max = 1e1 }"},
      {"shift = “spline” # “x” − 1d3", "shift = \"spline\" # “x” − 1d3"},
      {"shift = \"spline”\nb = ‘c’", "shift = \"spline\"\nb = 'c'"},
      {"w = \"−2.5D-1×x+a1d2+max(0,1)\"", "w = \"-2.5e-1*x+a1d2+max(0,1)\""},
      {"w = '''\n1d2 #\n−1'''\non = .TRUE.", "w = '''\n1e2 #\n-1'''\non = true"},
      {"file = “1d2–a b.txt”", "file = \"1d2–a b.txt\""}};
  for (const auto& [written, meant] : cases) EXPECT_EQ(normalise_deck(written, "d"), meant);
}

TEST(NormaliseDeck, LeavesValidTomlAlone) {
  for (const char* deck :
       {"[[a.b]]\n1d3 = 0x1d3\nc = [0,5]\nd = [[0,1], [2,3]]\ne = {f=1,g=2}\n",
        "poisson.background_file = 'Ann’s 1,5−2.txt'\ns = \"a\\\"#\"\nt = \"\"\n",
        "a = [\n  1, # 0,5\n  -inf,\n]\nb = 1_000.5\nname = \"2d1\"\n"}) {
    EXPECT_EQ(normalise_deck(deck, "d"), deck);
  }
}

TEST(NormaliseDeck, RefusesDecimalCommasWithTheLine) {
  for (const std::string value :
       {"0,05", "{ min = -1,5, max = 2 }", "[0,5, 1,5]", "[0,05]", "\"0,5*x\"", "1,000"}) {
    EXPECT_THAT([&] { normalise_deck("[time]\nstep = " + value, "d"); }, is_refused_with("d:2: "))
        << value;
  }
}

}  // namespace
}  // namespace wigner
