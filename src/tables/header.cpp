#include "tables/header.hpp"

#include "tables/characters.hpp"
#include "tables/numbers.hpp"
#include "tables/unit_names.hpp"

namespace wigner {
namespace {

constexpr std::size_t longest_label = 80;
constexpr std::size_t most_notes = 100;

/// "height 0.3 eV, width 5 nm" and "V (eV) versus x (nm)" head no columns.
bool is_prose(const Label& label) {
  const auto words = split_fields(label.name, ' ');
  const auto is_figure = [&](std::string_view word) {
    return parse_numeral(word) && !(is_power_of_ten(word) && quantity_called(words[0]));
  };
  return std::any_of(words.begin(), words.end(), is_figure) ||
         is_one_of(label.name, {"in", "of"}) ||
         has_word(label.name, {"vs", "versus", "against", "as", "unit", "units"});
}

/// In a row of units a single letter is a unit too, and so is a word that nobody knows.
void read_as_units(std::vector<Label>& labels) {
  const auto is_bare = [](const Label& label) {
    return label.name.empty() || (label.name.size() == 1 && parse_unit(label.name));
  };
  const auto is_bare_length = [](const Label& label) {
    return label.name.empty() && label.unit_quantity() == Quantity::length;
  };
  const bool all_bare = std::ranges::all_of(labels, is_bare);
  const bool has_bare_length = std::ranges::any_of(labels, is_bare_length);
  for (Label& label : labels) {
    if (label.unit.empty() && (all_bare || (has_bare_length && !label.quantity()))) {
      std::swap(label.name, label.unit);
    }
  }
}

template <class Fields>
Header as_header(const Note& note, const Fields& fields) {
  std::vector<Label> labels;
  for (const std::string_view field : fields) {
    if (field.size() > longest_label) return {};
    labels.push_back(parse_label(field));
    if (is_prose(labels.back())) return {};
  }
  read_as_units(labels);
  return {labels, std::vector(labels.size(), &note)};
}

/// Whether the labels themselves show that the line is no title.
bool is_evident(const Header& header) {
  const auto is_length = [](const Label& label) {
    return label.named_quantity() == Quantity::length || label.unit_quantity() == Quantity::length;
  };
  const auto is_symbol_or_has_unit = [](const Label& label) {
    return label.name.size() <= 1 || parse_unit(label.unit);
  };
  return std::ranges::any_of(header.labels, is_length) ||
         std::ranges::all_of(header.labels, is_symbol_or_has_unit);
}

/// The note's labels if it could head `count` columns; none if it is a title or a remark.
Header header_in(const Note& note, char separator, std::size_t count) {
  std::string_view text = note.text;
  const std::size_t colon = text.find_first_of(":=");
  if (colon != std::string_view::npos &&
      is_one_of(lower_case(trimmed(text.substr(0, colon))), {"columns", "units", "variables"})) {
    text.remove_prefix(colon + 1);
  }
  const auto fits = [&](const Header& header, bool set_as_data) {
    const auto has_unit = [](const Label& label) { return !label.unit.empty(); };
    return header.labels.size() == count &&
           (set_as_data || is_evident(header) || std::ranges::all_of(header.labels, has_unit));
  };
  for (const char candidate : {separator, '\t', ';', ',', '|'}) {
    if (candidate == ' ') continue;
    Header header = as_header(note, split_fields(text, candidate));
    if (fits(header, candidate == separator && !note.commented)) return header;
  }
  std::vector<std::string> bracketed = split_after_brackets(text);
  // What follows the last column's unit is a remark.
  if (bracketed.size() == count + 1 && parse_label(bracketed.back()).unit.empty())
    bracketed.pop_back();
  const std::string gaps_as_tabs = replaced(text, "  ", "\t");
  for (const Header& header :
       {as_header(note, split_labels(text)), as_header(note, split_fields(gaps_as_tabs, '\t')),
        as_header(note, bracketed)}) {
    if (fits(header, false)) return header;
  }
  return {};
}

/// The header that lines such as "column 2: V (meV)" make, if every column has one.
Header listed_header(const std::vector<const Note*>& notes, std::size_t count) {
  Header header;
  while (header.labels.size() < count) {
    const std::string number = std::to_string(header.labels.size() + 1);
    const auto note = std::ranges::find_if(notes, [&](const Note* n) {
      const std::string key = replaced(lower_case(n->text.substr(0, n->text.find(':'))), " ", "");
      return contains(n->text, ":") && (key == "column" + number || key == "col" + number);
    });
    if (note == notes.end()) return {};
    const std::string_view text = (*note)->text;
    if (text.size() > longest_label) return {};
    header.labels.push_back(parse_label(text.substr(text.find(':') + 1)));
    header.notes.push_back(*note);
  }
  return header;
}

}  // namespace

bool Header::has_names() const {
  return std::ranges::any_of(labels, [](const Label& label) { return !label.name.empty(); });
}

bool Header::is_certain() const {
  // "V in meV, x in nm" need not list the columns in their order.
  const auto is_known = [](const Label& l) { return l.named_quantity() || l.unit_quantity(); };
  return std::ranges::all_of(labels, is_known) &&
         (notes.front() != notes.back() || !contains(notes[0]->text, " in "));
}

Header split_as_data(const Note& note, char separator) {
  return as_header(note, split_fields(note.text, separator));
}

std::vector<Header> find_headers(const Sheet& sheet, std::size_t count) {
  std::vector<const Note*> above;  // the nearest first
  for (auto note = sheet.notes.rbegin(); note != sheet.notes.rend(); ++note) {
    if (note->line < sheet.lines[0] && above.size() < most_notes) above.push_back(&*note);
  }
  std::vector<Header> headers;
  std::vector<Header> named;
  const Header listed = listed_header(above, count);
  for (const Note* note : above) {
    const bool is_listed = std::ranges::count(listed.notes, note) > 0;
    if (is_listed && note != listed.notes[0]) continue;
    const Header header = is_listed ? listed : header_in(*note, sheet.separator, count);
    if (!header.labels.empty()) (header.has_names() ? named : headers).push_back(header);
  }
  // The nearest evident row of names counts, and so does every certain one. The rest are titles.
  const auto nearest = std::ranges::find_if(named, is_evident);
  if (nearest == named.end()) {
    if (!named.empty()) headers.push_back(named.front());
    return headers;
  }
  std::copy_if(nearest + 1, named.end(), std::back_inserter(headers),
               [](const Header& header) { return header.is_certain(); });
  headers.push_back(*nearest);
  return headers;
}

}  // namespace wigner
