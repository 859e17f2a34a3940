// Tables with a separator: CSV, TSV, and the exports of Vivado's ILA and Quartus's SignalTap.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "reference/support/text.hpp"
#include "vectors/dump/error_line.hpp"
#include "vectors/dump/rows.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

using Fields = std::vector<std::string_view>;

std::string_view bare_field(std::string_view field) {
  if (!field.empty() && field.front() > '"' && field.back() > '"') return field;
  field = trim(field);
  const bool quoted = field.size() >= 2 && field.front() == '"' && field.back() == '"';
  return quoted ? trim(field.substr(1, field.size() - 2)) : field;
}

/// Empty fields at the end are dropped.
void split_fields(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] > '"' && line[i] != separator) continue;
    if (line[i] == '"') quoted = !quoted;
    if (line[i] != separator || quoted) continue;
    fields.push_back(bare_field(line.substr(start, i - start)));
    start = i + 1;
  }
  fields.push_back(bare_field(line.substr(start)));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

bool is_numeral(std::string_view field) {
  return is_cell(field) && field.find_first_of("0123456789") != field.npos;
}

bool is_table_data(const Fields& fields) {
  const auto starts_with_digit = [](std::string_view field) {
    return is_numeral(field.substr(0, 1));
  };
  return std::ranges::any_of(fields, is_numeral) ||
         (fields.size() > 1 && std::ranges::all_of(fields, starts_with_digit)) ||
         (!fields.empty() && std::ranges::all_of(fields, is_cell));
}

std::optional<Radix> radix_in_words(std::string_view words) {
  const std::string text = lower_case(words);
  const auto has = [&](const char* part) { return text.find(part) != text.npos; };
  if (has("hex")) return Radix::Hex;
  if (has("bin")) return Radix::Bin;
  if (has("oct")) return Radix::Oct;
  if (has("signed") || has("dec") || has("two")) return Radix::Dec;
  return std::nullopt;
}

struct TableShape {
  char separator = ',';
  std::size_t fields = 0;
  std::size_t rows = 0;
  std::vector<bool> numeric{};  ///< for each column, whether it holds numbers and not words
};

std::vector<bool> numeric_columns(const DumpHead& head, const TableShape& shape) {
  std::vector<int> lead(shape.fields);
  Fields fields;
  for (const std::string& line : head) {
    split_fields(line, shape.separator, fields);
    if (is_comment_line(line) || fields.size() != shape.fields) continue;
    for (std::size_t i = 0; i < fields.size(); ++i) lead[i] += is_cell(fields[i]) ? 1 : -1;
  }
  std::vector<bool> numeric(shape.fields);
  for (std::size_t i = 0; i < lead.size(); ++i) numeric[i] = lead[i] >= 0;
  return numeric;
}

/// Whether a line with a field for each column is data. Names such as "x0" and "add_19" are also
/// numbers, and the X of "ff,xx,ok" is also a name, so it goes by the columns that hold numbers.
bool is_whole_row(const Fields& fields, const std::vector<bool>& numeric) {
  std::size_t words = 0;
  std::size_t names = 0;
  bool names_output = false;
  bool letters_alone = true;  // As in "a,b,note".
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const std::string_view field = fields[i];
    if (!numeric[i]) continue;
    if (is_cell(field)) {
      if (field[0] <= '9' || field.find_first_of("'\"") != field.npos) return true;
      letters_alone &= field.size() == 1 && (field[0] | 0x20) <= 'f';
      continue;
    }
    ++words;
    if (!is_identifier(leaf_name(field))) continue;
    ++names;
    names_output |= role_of(field).side == SignalRole::Side::Out;
  }
  if (words == 0) return !letters_alone || is_table_data(fields);
  return names < 2 && !names_output && is_table_data(fields);
}

/// Whether a line that holds a word such as "error" names columns, and is not a message.
bool heads_columns(const Fields& fields) {
  const auto names_data = [](std::string_view field) {
    const bool has_number = std::ranges::any_of(split(field, ' '), is_numeral);
    return !has_number && !reports_error(field) && role_of(field).job == SignalRole::Job::Data;
  };
  if (!reports_error(fields[0])) return fields.size() > 2 || names_data(fields[0]);
  return fields[0].find(": ") == std::string_view::npos && std::ranges::any_of(fields, names_data);
}

/// The separator that gives the most rows of data with one number of fields.
TableShape commonest_table(const DumpHead& head) {
  TableShape best;
  Fields fields;
  for (const char separator : {';', '\t', ',', '|'}) {
    std::map<std::size_t, std::size_t> rows;
    for (const std::string& line : head) {
      if (is_comment_line(line) || line.find('=') != line.npos) continue;
      split_fields(line, separator, fields);
      const auto spaced = [](std::string_view field) { return field.find(' ') != field.npos; };
      if (fields.size() < 2 || !is_table_data(fields)) continue;
      if (std::ranges::count_if(fields, is_cell) < 2 && std::ranges::any_of(fields, spaced))
        continue;
      if (++rows[fields.size()] > best.rows) best = {separator, fields.size(), rows[fields.size()]};
    }
  }
  best.numeric = numeric_columns(head, best);
  return best;
}

class TableRows : public DumpRows {
 public:
  TableRows(Lines& lines, const DumpHints& hints, const TableShape& shape)
      : DumpRows(lines, hints), separator_(shape.separator), numeric_(shape.numeric) {
    form_.kind = separator_ == '\t' ? "TSV" : "CSV";
    form_.columns.resize(shape.fields);
    while (next_line(first_row_) && read_heading(first_row_)) first_row_ = {};
    for (DumpColumn& column : form_.columns) {
      column.bounds = parse_signal(column.name).slice;
      if (groups_.contains(column.name)) column.radix = groups_[column.name];
      // SignalTap follows each bus with its bits.
      if (!groups_.empty() && !column.bounds && column.name.ends_with(']'))
        column.bounds = Bounds{};
    }
  }

  bool next(DumpRow& row) override {
    std::string_view line = std::exchange(first_row_, {});
    for (; !line.empty() || next_line(line); line = {}) {
      if (line[0] < '0' && is_comment_line(line)) {
        pass_over_comment(line);
        continue;
      }
      split_fields(line, separator_, row.cells);
      if (row.cells.empty() || line == header_) continue;
      row.line = lines_.number();
      const bool sentence = is_sentence(row.cells);
      if (row.cells.size() == form_.columns.size() && !sentence) {
        note_data();
        return true;
      }
      const std::string_view first = line.substr(0, line.find(' '));
      const bool is_prose =
          sentence || reports_error(line) || counts_errors(line) ||
          (line.find(separator_) == line.npos && !is_cell(first) && !is_numeral(line.substr(0, 1)));
      if (!is_prose && (!is_simulator_line(line) || is_cell(row.cells[0]))) {
        refuse(line, fmt::format("this is not a row of {} fields", form_.columns.size()));
      }
      if (!pass_over(line)) refuse_unless_last(line);
    }
    return false;
  }

 private:
  /// Whether several words stand where a number should, as in a simulator's banner with a comma.
  [[nodiscard]] bool is_sentence(const Fields& fields) const {
    return fields[0].size() > 12 && numeric_[0] && std::ranges::count(fields[0], ' ') > 1 &&
           !is_cell(fields[0].substr(0, fields[0].find(' ')));
  }

  /// Takes in a line above the data; false if it is data.
  bool read_heading(std::string_view line) {
    const bool comment = is_comment_line(line);
    Fields fields;
    split_fields(comment ? line.substr(std::min(line.find_first_not_of("#/"), line.size())) : line,
                 separator_, fields);
    if (fields.empty() || line.find_first_not_of("-=+|: ") == line.npos) return true;
    if (fields.size() > 2 && fields[0].ends_with('=')) {
      form_.kind = "a SignalTap export";
      groups_[std::string(trim(fields[0].substr(0, fields[0].size() - 1)))] =
          radix_in_words(fields.back());
      return true;
    }
    const bool whole = fields.size() == form_.columns.size();
    const auto opens_radixes = [](std::string_view field) { return field.starts_with("Radix - "); };
    const bool data = whole ? is_whole_row(fields, numeric_) : is_table_data(fields);
    if (comment && (!whole || data || !heads_columns(fields))) pass_over_comment(line);
    if (!comment && !(whole && ((data && !is_sentence(fields)) || heads_columns(fields))) &&
        reports_error(line))
      pass_over(line);
    if (whole && std::ranges::any_of(fields, opens_radixes)) {
      for (std::size_t i = 0; i < fields.size(); ++i)
        form_.columns[i].radix = radix_in_words(fields[i]);
    } else if (data && is_sentence(fields)) {
      return true;
    } else if (data && !is_simulator_line(line)) {
      // A title may hold a number, but then it has other fields than the data, and words.
      const bool has_words = !std::ranges::all_of(fields, is_cell) && !is_cell(fields[0]);
      if (!comment && (whole || !has_words || !header_.empty())) return false;
    } else if (whole && (comment ? header_.empty() : !has_named_data())) {
      take_names(fields);
      if (!comment) header_ = line;
    } else if (!header_.empty() && !comment && fields.size() > 1) {
      return false;
    }
    return true;
  }

  [[nodiscard]] bool has_named_data() const {
    return !header_.empty() && std::ranges::any_of(form_.columns, [](const DumpColumn& column) {
      return role_of(column.name).job == SignalRole::Job::Data;
    });
  }

  void take_names(const Fields& names) {
    if (names[0] == "Sample in Buffer") form_.kind = "a Vivado ILA export";
    for (std::size_t i = 0; i < names.size(); ++i) {
      DumpColumn& column = form_.columns[i];
      column.name = names[i].starts_with("time unit") ? "time" : names[i];
    }
  }

  char separator_;
  std::vector<bool> numeric_;
  std::string header_;
  std::string_view first_row_;
  std::map<std::string, std::optional<Radix>> groups_;
};

}  // namespace

std::unique_ptr<DumpRows> open_table(Lines& lines, const DumpHead& head, const DumpHints& hints) {
  const TableShape shape = commonest_table(head);
  const auto others = std::ranges::count_if(head, [&](const std::string& line) {
    const bool labelled = line.find('=') != line.npos && line.find("=,") == line.npos;
    return !is_comment_line(line) && (labelled || line.find(shape.separator) == line.npos) &&
           line.find_first_of("0123456789") != line.npos && !is_simulator_line(line);
  });
  if (shape.rows == 0 || std::cmp_less(shape.rows, others)) return nullptr;
  return std::make_unique<TableRows>(lines, hints, shape);
}

}  // namespace expcert
