#pragma once

// Small clocked units around a table, their mutants, and each as Verilog and as VHDL.

#include <string>
#include <vector>

namespace expcert {

struct SmallSignal {
  enum class Form {
    Wire,
    Register,
    HalfRegister,
    Latch
  };  ///< HalfRegister: its low half is a wire

  std::string name;
  /// A flag's is a sum of products, as "a & !b | c". A word's is a word, "f(word)", "inv(word)" or
  /// "flag ? word : word".
  std::string value;
  Form form = Form::Wire;
  std::string enable{};  ///< a sum of products; empty for always
  bool is_reset = false;

  /// The names of words start with 'd', but for the ports a and y.
  [[nodiscard]] bool is_word() const { return (name[0] == 'd' && name != "done") || name == "y"; }
};

struct SmallUnit {
  std::string name;
  std::vector<std::string> inputs;   ///< flags, besides clk
  std::vector<std::string> outputs;  ///< flags
  std::vector<SmallSignal> signals{};
  int latency = 0;  ///< of a unit with no handshake
};

/// Pipelined, stalling and iterative units, all of them right.
std::vector<SmallUnit> small_units();
/// Each with one fault, which its name tells, and none with a combinational loop.
std::vector<SmallUnit> mutants_of(const SmallUnit& unit);

/// `table` declares the function f.
std::string small_verilog(const SmallUnit& unit, const std::string& module, int width,
                          const std::string& table);
/// Of 8 bits, with the package `tables`.
std::string small_vhdl(const SmallUnit& unit);

}  // namespace expcert
