#pragma once

// The exact worst case of each preset of an architecture other than Chandra's.

#include <array>
#include <expcert/number.hpp>
#include <ostream>

namespace expcert {

struct PublishedWorstCase {
  const char* preset;
  double ulps;
  Code input;
  Code output;
};

inline void PrintTo(const PublishedWorstCase& published, std::ostream* out) {
  *out << published.preset;
}

inline constexpr std::array<PublishedWorstCase, 7> kPublishedWorstCases{{
    {"partzsch", -0.722114, 0x587ea, 2087089443},
    {"partzsch-modified", -1.750564, 0x5fed, 90107},
    {"nilsson", -0.741357, 0x7f1d, 88457},
    {"seco", 46.410776, 0xc010, 138820},
    {"ts-efa", -0.696063, 0x1e1, 58274},
    {"cordic", 0.713444, 0xa664, 125533},
    {"parabolic", -2.582730, 0x730e, 102720},
}};

}  // namespace expcert
