#pragma once

// The figures, tables and sections of M. Chandra, "On the Implementation of Fixed-point Exponential
// Function for Machine Learning and Signal Processing Accelerators", computed again.

#include <expcert/control.hpp>
#include <string>
#include <vector>

#include "tools/studies/paper/claim.hpp"
#include "tools/studies/paper/comparison.hpp"
#include "tools/studies/paper/sheet.hpp"
#include "tools/support/plot/plot.hpp"

namespace expcert {

struct PaperItem {
  std::string id;     ///< names its CSV file and its part of the page, such as "figure1"
  std::string title;  ///< as the paper has it, such as "Figure 1"
  std::vector<PaperClaim> claims{};
  Sheet data{};  ///< the computed points; if there are none, its CSV file holds the claims
  std::vector<Plot> plots{};
};

/// The largest n with error <= 2^-n, which is what the paper calls the accuracy.
int accurate_bits(const Rational& error);

// The series alone, in exact arithmetic.
PaperItem figure_1();
PaperItem figure_2();

// The bit-exact datapath, on every input.
PaperItem figure_5(const Control& control);
PaperItem table_1(const Control& control);
/// Its claims go row by row, kTable2Columns to a row, and `data` has a line for each.
PaperItem table_2(const Control& control);
inline constexpr std::size_t kTable2Columns = 7;

// Hardware. The argument is paper_contenders(), once measured.
Contenders paper_contenders();
PaperItem table_3(const Contenders& contenders);
PaperItem section_3d(const Contenders& contenders);
/// Its first claim is the error of paper-variable.
PaperItem section_4(const Contenders& contenders);

}  // namespace expcert
