#pragma once

// What the user says about a unit: where its sources are, and how its ports are driven.

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

enum class Protocol {
  None,       ///< an input in every cycle, and no handshake
  Valid,      ///< a valid goes with the data, and nothing can refuse it
  Stream,     ///< valid and ready
  StartDone,  ///< one input at a time
  Hls,        ///< Vitis HLS: ap_start and the input are held until ap_ready; ap_done marks outputs
};

/// As --protocol takes them, in the order of the enumeration.
inline constexpr std::array kProtocolNames{"none", "valid", "stream", "start-done", "hls"};

inline const char* name_of(Protocol protocol) {
  return kProtocolNames.at(static_cast<std::size_t>(protocol));
}

/// Whatever is left empty is found from the RTL, if the RTL settles it. "none" as the name of a
/// control port says that the unit has no such port.
struct UnitOptions {
  std::vector<std::filesystem::path> files{};
  std::string top{};
  std::vector<std::filesystem::path> includes{};  ///< also searched for table files
  std::vector<std::string> defines{};             ///< NAME or NAME=VALUE
  std::vector<std::string> parameters{};          ///< NAME=VALUE
  std::vector<std::string> ties{};                ///< PORT=VALUE
  /// Ports, slices or elements, the upper one first: "a", "hi,lo", "tdata[15:8]" or "x[1]".
  std::string input{};
  std::string output{};  ///< likewise
  std::string clock{};
  std::string reset{};
  std::string reset_active{};  ///< "high" or "low"
  std::string in_valid{};
  std::string in_ready{};
  std::string out_valid{};
  std::string out_ready{};
  std::optional<Protocol> protocol{};
  std::optional<int> lanes{};
  std::optional<int> latency{};
  std::optional<int> hold{};          ///< cycles for which each input is held
  std::optional<int> reset_cycles{};  ///< a reset of this length must be enough
  bool as_synthesised = false;        ///< the sources are read as a synthesis tool reads them
};

}  // namespace expcert
