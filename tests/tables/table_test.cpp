#include "tables/table.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tables/text.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Columns = std::vector<std::vector<double>>;

const TableSpec potential_spec{{Quantity::length, Quantity::energy}, 2};
const TableSpec doping_spec{{Quantity::length, Quantity::density}, 2};
const TableSpec wave_spec{{Quantity::length, Quantity::amplitude, Quantity::amplitude}, 2};
const TableSpec scaled_spec{{Quantity::length, Quantity::energy}, 2, scaled_units};

void expect_table(const std::string& text, const Columns& expected,
                  const TableSpec& spec = potential_spec) {
  SCOPED_TRACE(text);
  Columns table;
  ASSERT_NO_THROW(table = read_table(text, "t", spec).columns);
  ASSERT_EQ(table.size(), expected.size());
  for (std::size_t column = 0; column < table.size(); ++column) {
    ASSERT_EQ(table[column].size(), expected[column].size());
    for (std::size_t row = 0; row < table[column].size(); ++row) {
      EXPECT_NEAR(table[column][row], expected[column][row],
                  1e-14 * std::abs(expected[column][row]));
    }
  }
}

void expect_refusal(const std::string& text, const std::string& part,
                    const TableSpec& spec = potential_spec) {
  EXPECT_THAT([&] { read_table(text, "t", spec); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(part)))
      << text.substr(0, 200);
}

TEST(ReadTable, GivesTheCleanResultHoweverTheFileWasSaved) {
  for (const char* text :
       {"-1.5 0.001\n2 0.25",
        "2\t\t0.25\n\n  -1.5 \t 1e-3  \n2 0.25\n",
        "\xEF\xBB\xBFx,V\r\n-1.5,0.001\r\n,\r\n2,0.25\r\n",
        "sep=;\nx;V;;\n-1,5;0,001;;\n2;0,25;;\n",
        "-1,5 1,0E-03\n2 0,25\n",
        "\"x\",\"V\"\n\"-1,5\",\"0,001\"\n\"2\",\"0,25\"\n",
        "| x | V |\n|---|---|\n| -1.5 | 0.001 |\n| 2 | .25 |\n",
        "2\n-0.15D+01 1.0D-3\n+2. 2.5d-1\n",
        "−1.5\u00A01.0×10^−3\n2 2.5*^-1\n",
        "1D barrier of 250 meV, 0.0035 um wide\n2026-01-05\n\nx V\n-1.5 0.001\n2 0.25\nEND\n",
        "Barrier height 250 meV, width 3.5 nm\n-1.5,0.001\n2,0.25\n",
        "Potential table\n-1.5 0.001\n2 0.25\n",
        "# a\n! b\n% c\n// d\n-1.5 0.001 # left\n#0 7\n2 0.25 ! right\n",
        "x,V\n-1.5,0.001\nx,V\n2,0.25\n",
        ",x,V\n0,-1.5,0.001\n1,2,0.25\n",
        "index,x,V\n1,-1.5,0.001\n2,2,0.25\n",
        "V,x\n0.001,-1.5\n0.25,2\n",
        "# Energy position\n0.001 -1.5\n0.25 2\n",
        "x,V,Remarks\n-1.5,0.001,\"left, doped\"\n2,0.25,\n",
        "x,y\n-1.5,0.001\n2,0.25\n"}) {
    expect_table(text, {{-1.5, 2}, {0.001, 0.25}});
  }
}

TEST(ReadTable, ReadsFortransTinyNumbersAndProvenThousands) {
  expect_table("0 1.5-100\n1 1e-400\n2 1\n", {{0, 1, 2}, {1.5e-100, 0, 1}});
  expect_table("1.000;1\n1.234,5;2\n", {{1000, 1234.5}, {1, 2}});
  expect_table("1 000,5;1,234\n2'000;2\n", {{1000.5, 2000}, {1.234, 2}});
  expect_table("1,234\n2,345\n", {{1, 2}, {234, 345}});
}

TEST(ReadTable, HonoursUnitsWhereverTheyStand) {
  for (const std::string header : {"x (um),V (meV)",
                                   "x [µm], V(x) [meV]",
                                   "x_um,V_meV",
                                   "x/μm,V/meV",
                                   "# x (um) V (meV)",
                                   "# x um V meV",
                                   "x,V\num,meV",
                                   "x,V\n(um),(meV)",
                                   "# [um] [meV]",
                                   "# x in um, V in meV",
                                   "# x in microns\n# energies are in meV",
                                   "# units: um meV\nx,V",
                                   "x (1e-6 m),V (10^-3 eV)",
                                   "# column 1: x (um)\n# column 2: V (meV)",
                                   "\"x, um\",\"V, meV\"",
                                   "x (\xB5m),Ec (meV)",
                                   "Position / um,Band edge / meV",
                                   "Barrier (0.3 eV), GaAs\nx_um,V_meV",
                                   "a (um),b (meV)",
                                   "x （µm）,V （meV）",
                                   "% Length unit: µm\n% x   semi.Ec (meV)",
                                   "xum,VmeV"}) {
    expect_table(header + "\n1,5\n2,7\n", {{1000, 2000}, {0.005, 0.007}});
  }
  expect_table("U (meV)\tz (Å)\n5\t1\n7\t2\n", {{0.1, 0.2}, {0.005, 0.007}});
  for (const std::string label : {"N_D (cm^-3)", "doping_cm3", "N [1/cm³]", "n/cm-3", "Nd (cm⁻³)",
                                  "N (10^6 m^{-3})", "doping per cm3", "N 1/cm3"}) {
    expect_table("x;" + label + "\n1;1e18\n2;0\n", {{1, 2}, {1e-3, 0}}, doping_spec);
  }
  expect_table("x,N (×10¹⁸ cm⁻³)\n1,2\n2,0\n", {{1, 2}, {2e-3, 0}}, doping_spec);
}

TEST(ReadTable, RefusesUnitsThatItCannotHonour) {
  for (const std::string header :
       {"x (furlong),V", "x,V (V)", "x,potential_V", "x,V_mV", "x (a.u.),V", "x,V (nm)", "nm,V",
        "x (100 nm),V", "x,V/kT", "x,doping", "# converted from meV", "# V in meV, x in nm",
        "# x in units of 10 nm", "# x in um\nx (nm),V", "x_\xE6m,V", "x (scaled),V", "x,V (MeV)",
        "x_um_raw,V"}) {
    expect_refusal(header + "\n1,5\n2,7\n", "t:1: ");
  }
  expect_refusal("x (nm),V\n1,5\n2,7\n", "scaled units", scaled_spec);
  expect_table("x (1),V (a.u.)\n1,5\n2,7\n", {{1, 2}, {5, 7}}, scaled_spec);
  expect_refusal("1 0\n2 1e18\n", "t:1: values up to 1e+18 are implausible", doping_spec);
  expect_refusal("1e-9 0\n2e-9 1\n", "may be in m");
}

TEST(ReadTable, PassesOverTitlesAndHarmlessRemarks) {
  for (const std::string title : {"# GaAs barrier, sample A",
                                  "# Conduction band energy, cut along z",
                                  "# Potential, z direction",
                                  "# Sample A, conduction band",
                                  "# Device M, potential",
                                  "# A barrier",
                                  "x,V\nSample A,smoothed",
                                  "GaAs barrier, sample A",
                                  "A,B",
                                  "Potential, z direction\nx,V",
                                  "# Band edge, z\nx,V",
                                  "# V (eV) versus x (nm)",
                                  "# T = 300 K",
                                  "# bias = 0.1 V",
                                  "# barrier width 3 nm",
                                  "# bias (V) = 0.1",
                                  "# bias = 0.1 [V], field 10 kV/cm",
                                  "# at room temperature (300 K)",
                                  "# kT = 0.0259 eV",
                                  "# barrier (3 nm wide) in Si, with Au contacts",
                                  "# N = 2*10^18 cm^-3, tolerance 1e-8",
                                  "# unit cell of an arbitrary lattice (1000 points)",
                                  "# gate bias in V\nx (nm),V (eV)",
                                  "x,V_total",
                                  "x_nm,V_1",
                                  "x (nm),Band edge along z (eV)"}) {
    expect_table(title + "\n-10,0.1\n0,0.3\n10,0.2\n", {{-10, 0, 10}, {0.1, 0.3, 0.2}});
  }
}

TEST(ReadTable, ReordersColumnsOnlyUnderKnownNames) {
  for (const std::string header :
       {"Potential energy (meV) Position (nm)", "# Band edge [meV] z [nm] at 300 K",
        "E_c (meV),x\nraw,run B", "# column 1: V (meV)\n# column 2: depth (nm)"}) {
    expect_table(header + "\n100,-10\n300,0\n", {{-10, 0}, {0.1, 0.3}});
  }
  for (const std::string header : {"Conduction band energy, cut along z", "# Band edge, z", "V y",
                                   "# Energy (meV) of a well (nm)"}) {
    expect_refusal(header + "\n100,-10\n300,0\n", "leaves open which column is x");
  }
  expect_refusal("V,x\nx,V\n1,5\n2,7\n", "t:1: line 2 names the columns in another order");
}

TEST(ReadTable, NeverIgnoresAUnitOrAFactor) {
  for (const std::string header :
       {"Position (nm) Conduction band edge (V)", "# column 2: phi (V)\n# column 1: x (nm)",
        "# column 2: phi (furlong)\n# column 1: x (nm)", "# column 2: phi (mV)", "# barrier (kT)",
        "# atomic units", "# Units: a.u.", "# all values in a.u.", "# values in volts",
        "# in units of E0", "@ yaxis label \"(kJ/mol)\"", "x_nm,V_foo", "x,Voltage", "nm,furlong",
        "x,V*1000", "x,V x1e-3", "# V x 1000", "x, \xEC\xEA\xEC;U, \xEC\xFD\xC2", "x 微米,V"}) {
    expect_refusal(header + "\n1,5\n2,7\n", "t:1: ");
  }
  for (const std::string header :
       {"x_nm,N_1e18", "# doping in units of 1e18", "x,log10 N (cm^-3)", "x,N*1e18 (cm^-3)",
        "# doping (x 1e18) in cm^-3", "# log10 of doping in cm^-3 here"}) {
    expect_refusal(header + "\n1,5\n2,7\n", "t:1: ", doping_spec);
  }
  expect_table("x_nm,V_Eh\n1,1\n2,0\n", {{1, 2}, {27.211386245988, 0}});
  expect_table("x nm,V Ryd\n1,2\n2,0\n", {{1, 2}, {27.211386245988, 0}});
  expect_table("x, мкм;U, мэВ\n1;5\n2;7\n", {{1000, 2000}, {0.005, 0.007}});
  expect_table("# atomic units\n1,5\n2,7\n", {{1, 2}, {5, 7}}, scaled_spec);
}

TEST(ReadTable, HonoursAPowerOfTenInAComment) {
  for (const std::string comment :
       {"# doping in 1e18 cm^-3", "# N in 1e18 cm^-3", "# x in nm, N in 1e18 cm^-3",
        "# doping in 10^18 / cm^3", "# x N 1e18 cm^-3", "# doping in units of 1e18 per cm3"}) {
    expect_table(comment + "\n1 2\n2 0\n", {{1, 2}, {2e-3, 0}}, doping_spec);
  }
}

TEST(ReadTable, RefusesAFirstRowThatMayBeAHeader) {
  for (const char* text : {"0,1\n-15.0,0.0\n-5.0,0.1\n5.0,0.1\n", "0,1\n5.0,0.1\n15.0,0.0\n",
                           "0 1\n-10 0\n10 1\n", ",0,1\n0,-10,0.1\n1,0,0.3\n"}) {
    expect_refusal(text, "the column numbers that pandas writes");
  }
  expect_refusal("3 2\n-10 0.1\n0 0.3\n10 0.2\n", "t:1: '3 2' may be the table's shape");
  for (const char* text : {"0,1\n0.5,0.8\n1,0.5\n", "0 1\n0.5 0.8\n1.0 0.5\n",
                           "0.0,1\n0.5,0.8\n1.0,0.5\n", "x,V\n0,1\n0.5,0.8\n1.0,0.5\n"}) {
    expect_table(text, {{0, 0.5, 1}, {1, 0.8, 0.5}});
  }
}

TEST(ReadTable, NeedsNamesThatSayWhichPartOfPsiAColumnIs) {
  for (const std::string header :
       {"x,psi_i,psi_r", "x (nm) Imaginary component Real component", "x,psiIm,psiRe"}) {
    expect_table(header + "\n1,3,5\n2,4,7\n", {{1, 2}, {5, 7}, {3, 4}}, wave_spec);
  }
  for (const std::string header :
       {"x,amplitude,angle", "x,psi1,psi2", "x,a,b", "# x, then the imaginary and real parts"}) {
    expect_refusal(header + "\n1,3,5\n2,4,7\n", "t:1: ", wave_spec);
  }
  for (const std::string header :
       {"x,psi2", "x,psi**2", "# x (nm) probability density", "# probability density"}) {
    expect_refusal(header + "\n1,3\n2,4\n", "t:1: ", wave_spec);
  }
  expect_table("# psi = exp(-x^2/4), in a.u.\nx (nm),psi\n1,3\n2,4\n", {{1, 2}, {3, 4}}, wave_spec);
}

TEST(ReadTable, ReadsAWaveFunctionOfTwoOrThreeColumns) {
  expect_table("x psi\n1 5\n2 7\n", {{1, 2}, {5, 7}}, wave_spec);
  for (const std::string header : {"x Im(psi) Re(psi)", "# x Im ψ Re ψ", "x psi_imag psi_real"}) {
    expect_table(header + "\n1 3 5\n2 4 7\n", {{1, 2}, {5, 7}, {3, 4}}, wave_spec);
  }
  expect_table("x,psi (um^-1/2)\n1,1\n2,0\n", {{1, 2}, {std::sqrt(1e-3), 0}}, wave_spec);
  expect_refusal("x,|psi|,phase\n1,3,5\n2,4,7\n", "modulus or a phase", wave_spec);
  expect_refusal("x,psi\n5,0,5\n7,0,7\n", "header names 2 columns", wave_spec);
}

TEST(ReadTable, RefusesDoubtfulRowsWithTheirLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"0;1\n1,234;2\n", "t:2: '1,234' could be 1.234 or 1234"},
      {"0;0,5\n1.234;2\n", "t:2: '1.234' could be"},
      {"0 0.5\n1,234 2\n", "t:2: '1,234' could be"},
      {"x V\n10 100,5\n12 300,5\n", "t:2: the columns of '10 100,5' could part"},
      {"0,5,1,5\n1,5,2,5\n", "semicolons"},
      {"0 1\n1 nan\n2 1\n", "t:2: 'nan' is not a finite"},
      {"NaN 1\n1 1\n2 1\n", "t:1: 'NaN'"},
      {"0,1\n1,1\n#N/A,1\n", "t:3: '#N/A'"},
      {"0 1\n1 1e999\n", "t:2: '1e999'"},
      {"O.5 1\n1 1\n2 1\n", "t:1: 'O.5'"},
      {"x,V\nabout 0,1\n1,1\n2,1\n", "t:2: 'about 0'"},
      {"about 0 1\n1 1\n2 1\n", "t:1: 'about'"},
      {"0nm 1eV\n1 1\n2 1\n", "t:1: '0nm'"},
      {"0,1\n1,\n2,1\n", "t:2: "},
      {"0 1\n1 1\n2", "t:3: "},
      {"5\n0 1\n1 1\n", "t:1: "},
      {"0 1\n1 1 1\n2 1\n", "t:2: this row has 3"},
      {"0 1\n1 5 %\n2 1\n", "t:2: '%'"},
      {"0 1\nx (um) V\n2 1\n", "t:2: "},
      {"0 1\n1 2\n0 3\n", "t:3: x = 0 has another value on line 1"},
      {"x V\n0 1\n", "at least two rows"},
      {"", "no rows"}};
  for (const auto& [text, part] : cases) expect_refusal(text, part);
  expect_refusal(std::string(max_table_lines + 1, '\n'), "thin it out");
  expect_refusal(std::string(5000, '1'), "one row for each x");
}

TEST(ReadTable, SaysWhatItRead) {
  EXPECT_EQ(read_table("V (meV),x\n100,-10\n300,0\n200,10\n", "t", potential_spec).summary,
            "3 rows; x is column 2 in nm, -10 to 10; V is column 1 in meV, 100 to 300");
  EXPECT_EQ(read_table("x Im Re\n1 3 5\n2 4 7\n", "t", wave_spec).summary,
            "2 rows; x is column 1 in nm, 1 to 2; Re psi is column 3, 5 to 7; Im psi is column 2, "
            "3 to 4");
}

TEST(UnitFactor, ServesAttributes) {
  EXPECT_EQ(unit_factor(Quantity::energy, "", {}, "f"), 1);
  EXPECT_EQ(unit_factor(Quantity::energy, "meV", {}, "f"), 1e-3);
  EXPECT_EQ(unit_factor(Quantity::length, "1", scaled_units, "f"), 1);
  EXPECT_EQ(unit_factor(Quantity::density, "1/nm^3", {}, "f"), 1);
  EXPECT_THROW(unit_factor(Quantity::length, "1", {}, "f"), InputError);
}

/// A few random edits: bytes, cuts, and the pieces that the readers treat specially.
std::string mutated(std::string text, std::mt19937& random) {
  const char* pieces[] = {",",    ";",  ".",   "\t",  " ",     "\n",       "\r",   "\"",   "'",
                          "#",    "(",  ")",   "[",   "]",     "{",        "}",    "=",    "/",
                          "_",    "\\", "-",   "−",   "“",     "µ",        "D",    "e308", "10^",
                          " in ", "nm", "meV", "nan", "1,234", "\xFF\xFE", "\x1A", "'''",  "x"};
  for (auto edits = 1 + random() % 5; edits > 0; --edits) {
    const std::size_t at = random() % (text.size() + 1);
    const auto kind = random() % 8;
    if (kind == 0) text.insert(at, 1, static_cast<char>(random()));
    if (kind == 1) text.erase(at, random() % 12);
    if (kind == 2) text.erase(at, 1);
    if (kind > 2) text.insert(at, pieces[random() % std::size(pieces)]);
  }
  return text;
}

TEST(Fuzz, ATableIsRefusedOrWellFormed) {
  const char* seeds[] = {"# x in um\nx (um),V [1e-3 eV]\n1,5\n2.5,7\n3,1D-3\n",
                         "Title\nx;N_cm3\n1,5;1e18\n2;0\n3;1\n",
                         "i x Re(psi) Im psi\n0 1 3 5\n1 2 4 7\n2 3 0 0\n"};
  const TableSpec* specs[] = {&potential_spec, &doping_spec, &wave_spec};
  std::mt19937 random(11);
  int accepted = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const std::string text = mutated(seeds[trial % 3], random);
    try {
      const Columns table = read_table(text, "t", *specs[trial % 3]).columns;
      ++accepted;
      const auto& x = table.at(0);
      ASSERT_EQ(std::adjacent_find(x.begin(), x.end(), std::greater_equal()), x.end()) << text;
      for (const auto& column : table) {
        ASSERT_EQ(column.size(), x.size()) << text;
        for (const double value : column) ASSERT_TRUE(std::isfinite(value)) << text;
      }
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), testing::StartsWith("t")) << text;
    }
  }
  EXPECT_GT(accepted, 1000);
}

TEST(Fuzz, ADeckIsRefusedOrKeepsItsLines) {
  const std::string seed = "[a] # c\nx = { min = -1.D0, max = \"2*pi\" }\nfile = 'f'\nb = [1, 2]\n";
  const auto lines = [](const std::string& text) { return std::ranges::count(text, '\n'); };
  std::mt19937 random(12);
  int accepted = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const std::string text = mutated(seed, random);
    try {
      ASSERT_EQ(lines(normalise_deck(text, "d")), lines(decode_text(text, "d"))) << text;
      ++accepted;
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), testing::StartsWith("d")) << text;
    }
  }
  EXPECT_GT(accepted, 1000);
}

}  // namespace
}  // namespace wigner
