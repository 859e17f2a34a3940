#include "vectors/dump/port_reading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kColumnsListed = 12;
constexpr int kMostSelectedBits = 1 << 16;
constexpr Code kOutsideAnyPort = Code{1} << 119;

/// Finds the columns that one part of a selection names.
class PartSearch {
 public:
  PartSearch(const DumpForm& form, const SignalPart& part, const Lines& lines)
      : form_(form), part_(part), lines_(lines) {
    for (const bool exact : {true, false}) {
      for (std::size_t i = 0; i < form.columns.size(); ++i) {
        const SignalPart column = parse_signal(form.columns[i].name);
        const bool numbered = part.name == std::to_string(i + 1);
        const bool same_case = leaf_name(column.name) == leaf_name(part.name);
        if (numbered || (names_signal(part.name, column.name) && (same_case || !exact)))
          found_.push_back({i, column.name, numbered ? std::vector<int>() : column.indices});
      }
      if (!found_.empty()) break;
    }
  }

  [[nodiscard]] std::vector<DumpField> fields(int lanes) const {
    if (const auto whole = with_indices(part_.indices); !whole.empty())
      return cut(whole, part_.slice);
    if (part_.slice) refuse("no column or signal", {});
    if (!part_.indices.empty()) {
      const int bit = part_.indices.back();
      const auto bus = with_indices({part_.indices.begin(), part_.indices.end() - 1});
      if (!bus.empty()) return cut(bus, Bounds{bit, bit});
    }
    std::map<int, DumpField, std::greater<>> elements;
    for (const Found& one : found_) {
      const bool is_element =
          one.indices.size() == part_.indices.size() + 1 &&
          std::equal(part_.indices.begin(), part_.indices.end(), one.indices.begin());
      if (is_element && one.name == found_[0].name)
        elements[one.indices.back()] = whole_column(form_, one.column).fields[0];
    }
    if (lanes == 1 || std::ssize(elements) != lanes || elements.size() != found_.size())
      refuse("no column or signal", {});
    std::vector<DumpField> fields;
    fields.reserve(elements.size());
    for (const auto& element : elements) fields.push_back(element.second);
    return fields;
  }

 private:
  struct Found {
    std::size_t column;
    std::string name;
    std::vector<int> indices;
  };

  [[noreturn]] void refuse(const char* what, const std::vector<std::size_t>& choices) const {
    throw InputError(fmt::format("{} has {} {}; choose from {}", lines_.name(), what,
                                 quote(part_.text), column_list(form_, choices)));
  }

  /// Several are the parts of one bus, if they have bounds that do not overlap.
  [[nodiscard]] std::vector<std::size_t> with_indices(const std::vector<int>& indices) const {
    std::vector<std::size_t> columns;
    for (const Found& one : found_) {
      if (one.indices == indices) columns.push_back(one.column);
    }
    const auto bounds = [&](std::size_t column) {
      return form_.columns[column].bounds.value_or(Bounds{});
    };
    const auto name = [&](std::size_t column) {
      return parse_signal(form_.columns[column].name).name;
    };
    std::ranges::stable_sort(columns, std::greater(),
                             [&](std::size_t i) { return bounds(i).right; });
    for (std::size_t i = 1; i < columns.size(); ++i) {
      if (bounds(columns[i]).left + 1 != bounds(columns[i - 1]).right ||
          name(columns[i]) != name(columns[0]))
        refuse("several columns or signals named", columns);
    }
    return columns;
  }

  [[nodiscard]] std::vector<DumpField> cut(const std::vector<std::size_t>& columns,
                                           const std::optional<Bounds>& slice) const {
    std::vector<DumpField> fields;
    int width = 0;
    for (const std::size_t column : columns) {
      const std::optional<Bounds>& declared = form_.columns[column].bounds;
      if (!slice || slice == declared) {
        fields.push_back(whole_column(form_, column).fields[0]);
      } else {
        const Bounds bounds = declared.value_or(Bounds{kMostSelectedBits - 1, 0});
        const auto [low, high] = std::minmax(bounds.left, bounds.right);
        const Bounds shared{std::clamp(slice->left, low, high),
                            std::clamp(slice->right, low, high)};
        if (!slice->contains(shared.left) ||
            bounds.place_of(shared.left) < bounds.place_of(shared.right))
          continue;
        fields.push_back({column, shared.width(), bounds.place_of(shared.right)});
      }
      width += fields.back().width;
    }
    if (slice && width != slice->width()) {
      const Bounds has =
          form_.columns[columns[0]].bounds.value_or(Bounds{kMostSelectedBits - 1, 0});
      throw InputError(fmt::format("{} has no {}: the bits of {} are [{}:{}]", lines_.name(),
                                   quote(part_.text), column_text(form_, columns[0]), has.left,
                                   has.right));
    }
    return fields;
  }

  const DumpForm& form_;
  const SignalPart& part_;
  const Lines& lines_;
  std::vector<Found> found_;
};

}  // namespace

PortCoding port_coding(const Target& target, SignalRole::Side side) {
  const bool of_input = side == SignalRole::Side::In;
  const auto position = [&](int real) {
    return of_input ? target.input_position(real) : target.output_position(real);
  };
  return {of_input ? target.input() : target.output(),
          {(position(1) - position(0)).to_double(), position(0).to_double()}};
}

int PortReading::width() const {
  int sum = 0;
  for (const DumpField& field : fields) sum += field.width;
  return sum;
}

bool PortReading::reads(std::size_t column) const {
  return std::ranges::count(fields, column, &DumpField::column) > 0;
}

PortReading whole_column(const DumpForm& form, std::size_t column) {
  return {{{column, form.columns[column].width()}}, 1, column_text(form, column)};
}

PortReading selected_columns(const DumpForm& form, const std::string& given, int lanes,
                             const Lines& lines) {
  // A heading may hold commas and brackets of its own.
  if (std::ranges::count(form.columns, given, &DumpColumn::name) == 1) {
    const auto column = std::ranges::find(form.columns, given, &DumpColumn::name);
    return whole_column(form, static_cast<std::size_t>(column - form.columns.begin()));
  }
  PortReading reading{.name = quote(given)};
  for (const SignalPart& part : parse_selection(given)) {
    for (const DumpField& field : PartSearch(form, part, lines).fields(lanes))
      reading.fields.push_back(field);
  }
  return reading.is_plain() ? whole_column(form, reading.fields[0].column) : reading;
}

std::string column_text(const DumpForm& form, std::size_t column) {
  const std::string& name = form.columns[column].name;
  return name.empty() ? fmt::format("column {}", column + 1) : quote(name);
}

std::string column_list(const DumpForm& form, std::vector<std::size_t> columns) {
  const bool all = columns.empty();
  for (std::size_t i = 0; all && i < form.columns.size(); ++i) columns.push_back(i);
  std::vector<std::string> names;
  for (const std::size_t column : columns) {
    if (names.size() < kColumnsListed) names.push_back(column_text(form, column));
  }
  if (names.empty()) return "the signals that it declares";
  return join(names, ", ") + (names.size() < columns.size() ? ", ..." : "");
}

Cell read_lane_bits(const PortReading& reading, std::span<const std::string_view> cells, int lane) {
  const int lane_width = reading.width() / reading.lanes;
  std::string value;
  int place = 0;  // Of the field's lowest bit among all those that are joined.
  for (auto field = reading.fields.rbegin(); field != reading.fields.rend();
       place += field++->width) {
    const int first = std::max(lane * lane_width - place, 0);
    const int end = std::min((lane + 1) * lane_width - place, field->width);
    if (first >= end) continue;
    const std::string bits = read_bits(cells[field->column], field->radix);
    if (bits.empty()) return {};
    const auto bit = [&](int i) {
      return i < std::ssize(bits) ? bits[static_cast<std::size_t>(i)] : bits.back();
    };
    // Only a slice leaves bits out. A negative number goes on with ones.
    const bool negative = bits.back() == '1';
    if (!field->low &&
        bits.find(negative ? '0' : '1',
                  static_cast<std::size_t>(field->width - (negative ? 1 : 0))) != bits.npos)
      return {.value = kOutsideAnyPort, .kind = Cell::Kind::Number};
    for (int i = first; i < end; ++i) value += bit(field->low.value_or(0) + i);
  }
  std::ranges::reverse(value);
  return read_cell(value, Radix::Bin);
}

}  // namespace expcert
