#pragma once

// The frame of every HTML page: one file, no network use, fit for a screen and for A4.
//
// templates/page.css styles plain h1, h2, p, table, figure, figcaption, pre and details, and has
// these classes:
//   banner, with good, bad or open    the verdict at the top (holds, fails, undecided)
//   badge, with good, bad or open     a result in a line or a cell
//   badge partial                     a result that rests on a sample
//   cards > div > (b, span)           headline figures
//   columns                           children side by side
//   whole                             kept on one printed page
//   scroll                            around a wide table
//   number, hash, note                a right-aligned cell; a long digest; small grey text

#include <string>
#include <string_view>

#include "reference/support/json.hpp"

namespace expcert {

/// A whole page around the Mustache template `body`, one of tool_templates(). `title` and each
/// {{name}} are escaped; write a plot as {{{name}}}.
std::string render_page(const std::string& title, std::string_view body, const Json& data);

}  // namespace expcert
