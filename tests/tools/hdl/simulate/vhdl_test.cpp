#include "tests/tools/hdl/simulate/rtl_support.hpp"

namespace expcert {
namespace {

class VhdlUnitSystem : public UserRtl {
 protected:
  /// The package comes after the entity that uses it.
  std::string verify_entity(const std::string& header, const std::string& body,
                            std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(), (folder_ / "table.vhd").string());
    return verify("my 'unit'.vhd",
                  "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use "
                  "work.tables.all;\n"
                  "entity Unit is " +
                      header +
                      "; end Unit;\narchitecture rtl of Unit is\n"
                      "function f(a : unsigned) return signed is begin return "
                      "to_signed(rom(to_integer(a)), 8); end;\n"
                      "begin\n" +
                      body + "\nend;\n",
                  flags);
  }
};

const std::string kVhdlPorts = "port (a : in unsigned(7 downto 0); y : out signed(7 downto 0))";

TEST_F(VhdlUnitSystem, ConnectsPortsOfAnyType) {
  EXPECT_THAT(verify_entity(kVhdlPorts, "y <= f(a) after 2 ns;"), passes("GHDL"));
  EXPECT_THAT(verify_entity("port (X : in std_logic_vector(1 to 8); Y : out word_t)",
                            "y <= f(unsigned(x));"),
              passes());
  EXPECT_THAT(verify_entity("port (a : in integer range -128 to 127; y : out code_t)",
                            "y <= rom(a mod 256);"),
              passes());
  EXPECT_THAT(
      verify_entity(
          "port (en : in boolean; clk : in bit; a : in bit_vector(7 downto 0); y : buffer word_t)",
          "y <= f(unsigned(to_stdlogicvector(a))) when en and clk'event and clk = '1';"),
      passes("1 cycle"));
  EXPECT_THAT(verify_entity(kVhdlPorts, "y <= f(a) + 1 when a = 9 else f(a);"), fails("1 of 256"));
}

TEST_F(VhdlUnitSystem, TakesGenericsAndTheNamesOfVhdl93) {
  const std::string header =
      "generic (W : positive; default : boolean := false); port (a : in unsigned(W - 1 downto 0); "
      "y : out word_t)";
  EXPECT_THAT(verify_entity(header, "y <= f(a) when default else x\"00\";",
                            {"--param", "W=8", "--param", "default=true", "--top", "UNIT"}),
              passes());
}

TEST_F(VhdlUnitSystem, AsksForAGenericThatHasNoDefault) {
  EXPECT_THAT(verify_entity("generic (m : bit_vector(1 downto 0) := \"00\"; On_Time : boolean); " +
                                kVhdlPorts,
                            "y <= f(a);"),
              is_refused("give --param on_time=VALUE"));
}

TEST_F(VhdlUnitSystem, JudgesEachElementOfAnArray) {
  const std::string ports = "port (x : in words_t(0 to 1); y : out words_t(1 downto 0))";
  const std::string body = "y(0) <= f(unsigned(x(0))); y(1) <= not f(unsigned(x(1)));";
  EXPECT_THAT(verify_entity(ports, body), fails("all in lane 1"));
  EXPECT_THAT(verify_entity(ports, body, {"--input", "X(0)", "--output", "y(0)"}), passes());
}

TEST_F(VhdlUnitSystem, DrivesAStream) {
  const std::string header =
      R"(port (clk, rst_n, in_valid, out_ready : in std_logic; in_data : in unsigned(7 downto 0);
    in_ready, out_valid : out std_logic; out_data : out signed(15 downto 0)))";
  const std::string stage = R"(process (clk) begin
    if rising_edge(clk) then
      if rst_n = '0' then out_valid <= '0';
      elsif in_ready then out_valid <= in_valid; out_data <= resize(f(in_data), 16); end if;
    end if; end process;)";
  EXPECT_THAT(verify_entity(header, stage + "in_ready <= out_ready or not out_valid;"),
              passes("back-pressure"));
  EXPECT_THAT(verify_entity(header, stage + "in_ready <= '1';"), fails("changed during a stall"));
  const std::string impatient =
      "in_ready <= '1' when out_ready'stable(30 us) else out_ready or not out_valid;";
  EXPECT_THAT(verify_entity(header, stage + impatient), fails("changed during a stall"));
}

TEST_F(VhdlUnitSystem, TheOrderOfFilesNeverChoosesAnEntityOrAnArchitecture) {
  const std::string twin = add("twin.vhd", "entity unit is end;");
  EXPECT_THAT(verify_entity(kVhdlPorts, "y <= f(a);", {twin}), is_refused("'unit' twice"));
  const std::string two = "y <= f(a); end; architecture Stub of unit is begin y <= x\"00\";";
  EXPECT_THAT(verify_entity(kVhdlPorts, two), is_refused("unit(rtl), unit(stub)"));
  EXPECT_THAT(verify_entity(kVhdlPorts, two, {"--top", "unit(rtl)"}), passes("unit(rtl)"));
  EXPECT_THAT(verify_entity(kVhdlPorts, two, {"--top", "Unit(Stub)"}), fails("never changes"));
  EXPECT_THAT(verify_entity(kVhdlPorts, two, {"--top", "unit(gone)"}), is_refused("unit(rtl)"));
}

TEST_F(VhdlUnitSystem, TakesALibraryOfTheUsersOwn) {
  EXPECT_THAT(verify("unit.vhd",
                     "library ieee, dsp; use dsp.tables.all;\n"
                     "entity unit is port (a : in code_t; y : out code_t); end;\n"
                     "architecture rtl of unit is begin y <= rom(a mod 256); end;\n",
                     {(folder_ / "table.vhd").string()}),
              passes());
}

TEST_F(VhdlUnitSystem, ASimulationThatGoesWrongNeverPasses) {
  EXPECT_THAT(verify_entity(kVhdlPorts, "y <= \"0000000-\" when a = 0 else f(a);"),
              fails("1 of them X"));
  EXPECT_THAT(
      verify_entity(kVhdlPorts, "y <= f(a); assert to_integer(a) /= 99 report \"overflow\";"),
      fails("overflow"));
  EXPECT_THAT(
      verify_entity(kVhdlPorts,
                    "y <= f(a); process begin wait until a = 99; std.env.finish; end process;"),
      is_undecided("stopped early"));
  EXPECT_THAT(verify_entity(kVhdlPorts,
                            "y <= f(a); process file t : std.textio.text open read_mode is "
                            "\"gone.txt\"; begin wait; end process;"),
              is_refused("gone.txt"));
  EXPECT_THAT(verify_entity(kVhdlPorts, "y <= g(a);"), is_refused("my 'unit'.vhd:6"));
  EXPECT_THAT(verify_entity(kVhdlPorts, "", {add("other.v", "module other; endmodule")}),
              is_refused("mixes"));
}

}  // namespace
}  // namespace expcert
