// Figure 5, and Tables I and II.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "reference/functions/exact_tail.hpp"
#include "reference/sweep/worst_case.hpp"
#include "tools/studies/paper/paper_item.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// The same deadline and threads, for work that is one step of a longer stage.
Control without_progress(Control control) {
  control.progress = nullptr;
  return control;
}

/// The largest |error|, in ulps, of Chandra's unit with these keys.
Rational largest_ulps(const std::string& toml, const Control& control) {
  const Design design(Config::parse(toml));
  const auto worst = WorstCaseFinder(design.graph(), design.target())
                         .find(design.target().domain(), without_progress(control));
  if (!worst) throw EnvironmentError("the time ran out in a sweep; raise --timeout");
  return worst->error.magnitude();
}

constexpr int kMultiplierSteps = 5;
constexpr int kLutSteps = 3;

/// How many comparisons of neighbouring bars go the way that the paper says.
struct Trend {
  int holds = 0;
  int pairs = 0;

  void expect_no_worse(double better, double worse) {
    ++pairs;
    if (better <= worse) ++holds;
  }
  [[nodiscard]] PaperClaim claim(const std::string& what) const {
    return {"pairs of bars in which " + what, std::to_string(pairs), holds};
  }
};

/// The series go by table precision, each with two's complement and then one's.
Plot precision_panel(int P, PaperItem& figure, const Control& control) {
  constexpr std::array<int, 2 * kLutSteps> kDarkThenLight{0, 5, 1, 4, 6, 7};
  Plot plot{.title = fmt::format("Figure 5, {} fraction bits", P),
            .x = {fmt::format("multiplier precision, for {} fraction bits in the input", P)},
            .y = {"largest error, ulps"},
            .references = {{1, "1 ulp"}},
            .height = 260};
  for (int M = P; M < P + kMultiplierSteps; ++M) plot.categories.push_back(std::to_string(M));
  std::optional<Rational> best_with_ones;
  for (const int colour : kDarkThenLight) {
    const int L = P + static_cast<int>(plot.series.size() / 2);
    const bool ones = plot.series.size() % 2 == 1;
    const char* complement = ones ? "ones" : "twos";
    Series bars{fmt::format("{}, {}'s", L, ones ? 1 : 2), Mark::Bars, {}, colour};
    for (int M = P; M < P + kMultiplierSteps; ++M) {
      const Rational ulps = largest_ulps(
          fmt::format("in_frac_bits = {0}\nulp_bits = {0}\nmult_bits = {1}\nout_frac_bits = {1}\n"
                      "lut_bits = {2}\ncomplement = '{3}'",
                      P, M, L, complement),
          control);
      if (ones) best_with_ones = std::min(best_with_ones.value_or(ulps), ulps);
      bars.points.push_back({static_cast<double>(M - P), ulps.to_double()});
      figure.data.push_back(
          {std::to_string(P), std::to_string(M), std::to_string(L), complement, bound_text(ulps)});
    }
    plot.series.push_back(std::move(bars));
  }
  figure.claims.push_back({fmt::format("least error with one's complement at {} bits, ulps", P),
                           "1", best_with_ones, ClaimRule::AtMost});
  return plot;
}

void add_trends(PaperItem& figure) {
  Trend multiplier;
  Trend table;
  Trend complement;
  for (const Plot& plot : figure.plots) {
    const auto bar = [&](std::size_t s, std::size_t m) { return plot.series[s].points[m].y; };
    for (std::size_t s = 0; s < plot.series.size(); ++s) {
      for (std::size_t m = 0; m < plot.categories.size(); ++m) {
        if (m >= 1) multiplier.expect_no_worse(bar(s, m), bar(s, m - 1));
        if (s >= 2) table.expect_no_worse(bar(s, m), bar(s - 2, m));
        if (s % 2 == 1) complement.expect_no_worse(bar(s - 1, m), bar(s, m));
      }
    }
  }
  figure.claims.insert(
      figure.claims.end(),
      {multiplier.claim("a wider multiplier is no worse"), table.claim("a wider table is no worse"),
       complement.claim("two's complement is no worse than one's")});
}

struct PublishedError {
  const char* function;
  const char* absolute;
  const char* ulps;
  const char* limit;  ///< in ulps, from the text; null where it says only "close to"
};

void add_table_1_column(PaperItem& table, const std::string& preset,
                        const std::array<PublishedError, 3>& published, const Control& control) {
  const Config config = Config::load(preset);
  const std::vector<ExactTail> column = table_one(config, without_progress(control));
  for (std::size_t i = 0; i < published.size(); ++i) {
    const PublishedError& row = published[i];
    const Rational ulps = column.at(i).error.magnitude();
    const std::string name = fmt::format("{} at {} bits", row.function, config.text("mult_bits"));
    table.claims.push_back({name, row.absolute, ulps.scaled(-config.integer("ulp_bits"))});
    table.claims.push_back({name + ", ulps", row.ulps, ulps});
    if (row.limit == nullptr) continue;
    table.claims.push_back({name + ", limit in the text", row.limit, ulps, ClaimRule::AtMost});
  }
}

struct PublishedRow {
  int first_cubic;
  int last_cubic;
  std::array<int, kTable2Columns> bits;
};
constexpr int kFirstSquareBits = 10;
constexpr std::array<PublishedRow, 9> kPublishedTable2{{
    {5, 5, {13, 13, 13, 13, 13, 13, 13}},
    {6, 6, {14, 14, 14, 14, 13, 13, 13}},
    {7, 7, {14, 14, 14, 14, 14, 14, 14}},
    {8, 8, {14, 15, 15, 14, 14, 14, 14}},
    {9, 9, {14, 15, 15, 15, 15, 15, 15}},
    {10, 10, {14, 15, 15, 15, 15, 15, 15}},
    {11, 11, {14, 15, 15, 15, 15, 15, 15}},
    {12, 12, {14, 15, 15, 15, 15, 15, 15}},
    {13, 16, {14, 15, 15, 15, 15, 15, 15}},
}};

}  // namespace

PaperItem figure_5(const Control& control) {
  PaperItem figure{"figure5", "Figure 5"};
  figure.data = {{"in_frac_bits", "mult_bits", "lut_bits", "complement", "error_ulps"}};
  for (const int P : {8, 12, 16}) {
    control.report(figure.title, static_cast<double>(figure.plots.size()) / 3);
    figure.plots.push_back(precision_panel(P, figure, control));
  }
  add_trends(figure);
  return figure;
}

PaperItem table_1(const Control& control) {
  PaperItem table{"table1", "Table I"};
  control.report(table.title, 0);
  add_table_1_column(table, "paper-fixed",
                     {{{"Gaussian", "2.61e-05", "1.71", "2"},
                       {"sigmoid", "2.47e-05", "1.62", "2"},
                       {"tanh", "4.65e-05", "3.04", nullptr}}},
                     control);
  add_table_1_column(table, "paper-19",
                     {{{"Gaussian", "1.20e-05", "0.77", "1"},
                       {"sigmoid", "5.45e-06", "0.36", "1"},
                       {"tanh", "1.01e-05", "0.66", "1"}}},
                     control);
  return table;
}

PaperItem table_2(const Control& control) {
  constexpr int kUlpBits = 16;
  PaperItem table{"table2", "Table II"};
  table.data = {{"cubic_bits", "square_bits", "error_ulps", "published", "computed", "finding"}};
  for (const PublishedRow& row : kPublishedTable2) {
    control.report(table.title, static_cast<double>(table.claims.size()) /
                                    (kPublishedTable2.size() * kTable2Columns));
    std::string cubic = std::to_string(row.first_cubic);
    if (row.last_cubic != row.first_cubic) cubic += fmt::format(" to {}", row.last_cubic);
    int S = kFirstSquareBits;
    for (const int published : row.bits) {
      Rational ulps;
      for (int C = row.first_cubic; C <= row.last_cubic; ++C) {
        const std::string keys = fmt::format(
            "in_int_bits = 4\nout_frac_bits = 17\nulp_bits = {}\nmult_bits = 17\n"
            "cubic_bits = {}\nsquare_bits = {}",
            kUlpBits, C, S);
        ulps = std::max(ulps, largest_ulps(keys, control));
      }
      const PaperClaim claim{fmt::format("accurate bits, cubic {}, square {}", cubic, S),
                             std::to_string(published), accurate_bits(ulps.scaled(-kUlpBits))};
      table.claims.push_back(claim);
      table.data.push_back({cubic, std::to_string(S++), bound_text(ulps), claim.published,
                            claim.computed_text(), claim.finding()});
    }
  }
  return table;
}

}  // namespace expcert
