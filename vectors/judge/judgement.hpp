#pragma once

// What is known about somebody's unit once its outputs have been judged.

#include <array>
#include <expcert/target.hpp>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

enum class UnitVerdict { Pass, Fail, Undecided };

/// "pass", "fail" or "undecided".
inline const char* name_of(UnitVerdict verdict) {
  if (verdict == UnitVerdict::Undecided) return "undecided";
  return verdict == UnitVerdict::Pass ? "pass" : "fail";
}

struct Mismatch {
  Code input = 0;
  std::optional<CodeRange> expected{};  ///< the outputs that pass; none if the bound admits none
  std::optional<Code> actual{};         ///< none for an X
  Code position = 0;                    ///< its line in a dump, or its number in a simulation
};

struct LikelyCause {
  std::string kind;  ///< such as "latency", "stuck_bit", "table_entry" or "truncation"
  std::string text;
};

/// A requirement that compares outputs with each other, and so needs more than each being right.
struct JudgedRequirement {
  enum class State { Met, MetInPart, Broken, NotJudged };  ///< Met is on every input

  std::string key;  ///< "monotonic" or "symmetric"
  State state = State::NotJudged;
  std::string text{};
};

/// In the order of the states.
inline constexpr std::array kRequirementStates{"met", "met_in_part", "broken", "not_judged"};

struct Judgement {
  UnitVerdict verdict = UnitVerdict::Undecided;
  std::string reason{};                      ///< why it is no pass, where the mismatches do not say
  bool accuracy_only = false;                ///< judged against the oracle, not against the model
  std::optional<Rational> bound{};           ///< the bound on |error| that the outputs were held to
  std::optional<Rational> relative_bound{};  ///< likewise on |error| / max(1, |true value|)
  Code checked = 0;
  Code mismatches = 0;
  Code unknown = 0;              ///< mismatches that are an X
  Code covered = 0;              ///< different inputs checked
  bool covered_is_exact = true;  ///< otherwise `covered` is a lower bound
  bool exhaustive = false;       ///< every input of the port was checked
  std::optional<Sample> worst{};
  std::vector<Mismatch> failures{};  ///< the first few
  std::vector<LikelyCause> causes{};
  std::string proviso{};  ///< what a pass depends on, such as "one input at a time"
  std::optional<Sample> worst_relative{};  ///< if there is a relative bound
  std::vector<JudgedRequirement> requirements{};
  Code outside_port = 0;    ///< mismatches that are no code of the output port
  Code outside_domain = 0;  ///< outputs that were left out, as their input is outside the domain
  std::optional<CodeRange> domain{};  ///< if it is not the whole port; `exhaustive` is then of it
};

/// A file that a verdict rests on.
struct JudgedFile {
  std::string path;
  std::string sha256;
};

/// A judgement, and how the outputs were obtained.
struct UnitResult {
  struct Fact {
    std::string label;  ///< such as "read as", "simulator", "ports" or "latency"
    std::string text;
  };

  Judgement judgement{};
  std::vector<JudgedFile> files{};
  std::vector<Fact> facts{};
};

}  // namespace expcert
