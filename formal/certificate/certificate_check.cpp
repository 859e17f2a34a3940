// The check of a certificate's folder. formal/checker confirms its bounds; this holds the rest of
// what it states against them, and against its configuration if it names one.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "formal/certificate/certificate_json.hpp"
#include "formal/certificate/schema_1.hpp"
#include "formal/checker/conclusion.hpp"
#include "formal/equivalence/equivalence.hpp"
#include "reference/graph/fingerprint.hpp"
#include "reference/oracle/target_json.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "reference/sweep/worst_case.hpp"

namespace expcert {
namespace {

/// A measured error may differ in its last digits, as the oracle's enclosures improve.
bool is_same_error(const Json& stored, const Json& change) {
  const std::string path = change.at("path");
  if (change.at("op") != "replace" || !path.ends_with("/worst/error_ulps")) return false;
  const double error = change.at("value");
  return std::abs(stored.at(Json::json_pointer(path)).get<double>() - error) <=
         1e-12 * std::max(1.0, std::abs(error));
}

/// Words that nothing can bear out are printed beside the verdict, so they must keep to their line.
void check_own_words(const Certificate& certificate) {
  std::vector<std::string> lines;
  if (certificate.rtl) lines = certificate.rtl->assumptions;
  for (const CertifiedBound& bound : bounds_of(certificate)) lines.push_back(bound.proof->reason);
  for (const std::string& line : lines) {
    insist(std::ranges::none_of(line, [](unsigned char c) { return c < 0x20 || c == 0x7f; }),
           quote(line) + " is not one line of text");
  }
}

class FolderCheck {
 public:
  FolderCheck(const std::filesystem::path& folder, const RecheckOptions& options)
      : folder_(folder),
        options_(options),
        origin_((folder / kCertificateFile).string()),
        stored_(read_certificate_json(folder)),
        files_(obligation_hashes_of(stored_, origin_)),
        result_{{}, certificate_from_json(stored_, origin_), {}},
        certificate_(result_.certificate) {}

  CheckedCertificate run() {
    Recheck& check = result_.check;
    try {
      check_origin();
      for (const CertifiedBound& bound : bounds_of(certificate_)) {
        proof_of(bound) =
            derived_proof(*bound.proof, certificate_.graph, bound.target, bound.claim);
      }
      check_statements();
      check_own_words(certificate_);
      check_obligation_files();
      for (const CertifiedBound& bound : bounds_of(certificate_)) check_bound(bound);
      check_properties_again();
      check_rtl();
      check.outcome = Recheck::Outcome::Confirmed;
      check.verdict = certificate_.verdict();
    } catch (const Rejection& rejection) {
      check = {Recheck::Outcome::Rejected, rejection.what()};
    } catch (const NoAnswer& failure) {
      check = {Recheck::Outcome::Unfinished, failure.what()};
    }
    return result_;
  }

 private:
  Proof& proof_of(const CertifiedBound& bound) {
    return bound.folder.empty() ? certificate_.proof : certificate_.relative.value();
  }

  void note(std::string sentence) { result_.check.notes.push_back(std::move(sentence)); }

  void check_origin() {
    insist(stored_.value("graph_sha256", Json()) == fingerprint(certificate_.graph),
           "its graph is not the one that it names by hash");
    if (!certificate_.config) {
      insist(certificate_.properties.empty(), "it states a property, but no configuration");
      insist(!std::filesystem::exists(folder_ / kCertifiedConfigFile),
             fmt::format("it names no configuration, but holds a {}", kCertifiedConfigFile));
      return note("It names no configuration: the graph and the target are its own.");
    }
    const Config& config = *certificate_.config;
    const Design design(config);
    insist(!certificate_.graph_is_given || certificate_.rtl,
           "its graph is neither its configuration's nor read from RTL");
    insist(
        certificate_.graph_is_given ||
            (design.has_graph() && fingerprint(design.graph()) == fingerprint(certificate_.graph)),
        "its configuration does not give its graph");
    insist(target_json(design.target()) == target_json(certificate_.target),
           "its configuration does not give its target");
    insist(certificate_.relative.has_value() == has_relative_bound(config),
           "a relative bound belongs to the function exp, and to no other");
    for (const CertifiedBound& bound : bounds_of(certificate_)) {
      insist(bound.claim == claim_of(config, bound.target),
             "its claim is not that of its configuration");
    }
    if (certificate_.schema == 1 || std::filesystem::exists(folder_ / kCertifiedConfigFile)) {
      const std::string text = certificate_text(folder_, kCertifiedConfigFile);
      insist(
          Config::parse(text, {}, kCertifiedConfigFile) == config,
          fmt::format("{} is not the configuration in {}", kCertifiedConfigFile, kCertificateFile));
    }
    note(certificate_.graph_is_given
             ? "Its configuration gives its target and its claim, but not its graph."
             : "Its configuration gives its graph, its target and its claim.");
  }

  /// Writing it again from what was derived shows any false figure, and any key that nothing reads.
  void check_statements() const {
    for (const Json& change : Json::diff(stored_, certificate_json(certificate_, files_))) {
      const std::string path = change.at("path");
      // The configuration is compared once resolved, as a later release may know more keys.
      if (path.starts_with("/config/") || is_same_error(stored_, change)) continue;
      throw Rejection(fmt::format("{} in {} is {}", quote(path), kCertificateFile,
                                  change.at("op") == "remove" ? "not part of a certificate"
                                                              : "not what its evidence gives"));
    }
  }

  /// No verdict rests on these files, so all may be left out. But people read them.
  void check_obligation_files() const {
    const std::vector<std::pair<std::string, std::string>> listed(files_.begin(), files_.end());
    const auto is_there = [&](const auto& file) {
      return std::filesystem::exists(folder_ / file.first);
    };
    if (std::ranges::none_of(listed, is_there)) return;
    in_parallel(listed.size(), "comparing", options_.control, [&](std::size_t i, unsigned) {
      insist(sha256(certificate_text(folder_, listed[i].first)) == listed[i].second,
             listed[i].first + " is not the obligation that was written");
    });
  }

  [[nodiscard]] Hints hints_in(const std::string& stem) const {
    try {
      return parse_stored_hints(certificate_text(folder_, stem + ".json"), stem + ".json");
    } catch (const InputError& error) {
      throw Rejection(error.what());
    }
  }

  void check_bound(const CertifiedBound& bound) {
    if (!bound.proof->bound) return;
    const Checker checker(certificate_.graph, bound.target);
    const WorstCaseFinder finder(certificate_.graph, bound.target);
    const FastSweep sweep = [&](const CodeRange& inputs) -> std::optional<Code> {
      const auto worst = finder.find(inputs, {1, options_.control.deadline, {}});
      return worst ? std::optional(worst->input) : std::nullopt;
    };
    const ProofHints hints{
        [&](std::size_t i, const Piece&) { return hints_in(bound.folder + piece_stem(i)); },
        [&] {
          const Hints whole = hints_in(bound.folder + kOutputsStem);
          insist(whole.cases.size() == 1, "the range of the outputs needs one case");
          return whole.cases[0].spans;
        }};
    const bool afresh = certificate_.schema == 1;
    const ConfirmedProof confirmed =
        afresh ? prove_afresh(checker, *bound.proof, folder_, bound.folder, sweep, options_)
               : confirm_proof(checker, *bound.proof, bound.claim, hints, sweep, options_);
    if (afresh && bound.folder.empty()) {
      note(
          "It has schema 1, whose obligations do not show a bound, so its verdict and its bounds "
          "were proved afresh.");
    }
    proof_of(bound).outputs = confirmed.proof.outputs;
    proof_of(bound).obligations = confirmed.proof.obligations;
    note(fmt::format(
        "{} {} obligations were written {} and solved, and samples of each piece kept its bound.",
        bound.folder.empty() ? "Its" : "For the relative error,",
        with_commas(confirmed.proof.obligations), afresh ? "anew" : "from the hints"));
    const auto [inputs, plain] = confirmed.measured;
    if (inputs == 0) return;
    note(plain == inputs
             ? fmt::format("All {} enumerated inputs were run again on the plain evaluator.",
                           with_commas(inputs))
             : fmt::format("All {} enumerated inputs were run again by the tuned sweep, and {} of "
                           "them on the plain evaluator; a thorough check runs all there.",
                           with_commas(inputs), with_commas(plain)));
  }

  /// The run that wrote it may have had a deadline, so it may say less than is found now.
  void check_properties_again() {
    if (!certificate_.config) return;
    result_.properties =
        check_properties(certificate_.design(), certificate_.proof, options_.control);
    std::map<std::string, Verdict> required;
    for (const Property& property : result_.properties) {
      if (!property.required) continue;
      required[property.id] = property.verdict;
      if (certificate_.schema == 1) continue;
      const auto stated = certificate_.properties.find(property.id);
      insist(stated != certificate_.properties.end(),
             "it leaves out the requirement " + property.id);
      if (stated->second == Verdict::Undecided || stated->second == property.verdict) continue;
      if (property.verdict == Verdict::Undecided)
        throw NoAnswer(property.id + ": " + property.detail);
      throw Rejection(fmt::format("it says that {} is {}, but {}", property.id,
                                  name_of(stated->second), property.detail));
    }
    for (const auto& [id, verdict] : certificate_.properties) {
      insist(required.contains(id), "its configuration does not require " + quote(id));
    }
    certificate_.properties = std::move(required);
  }

  void check_rtl() {
    if (!certificate_.rtl) return;
    const RtlRecord& rtl = *certificate_.rtl;
    insist(certificate_.graph_is_given || !rtl.units.empty(),
           "it names RTL, but holds no graph of it");
    for (const Graph& unit : rtl.units) {
      insist(unit.input().codes() == certificate_.graph.input().codes(),
             "a graph of the RTL has another input port");
      const Equivalence found = check_equivalence(certificate_.graph, unit,
                                                  {certificate_.target.domain(), options_.control});
      if (found.verdict == Verdict::Undecided) throw NoAnswer("the RTL: " + found.detail);
      insist(found.verdict == Verdict::Proved,
             "the RTL is not equal to its graph: " + found.detail);
      note(fmt::format("A graph of the RTL equals the {}: {}.",
                       certificate_.graph_is_given ? "first lane's" : "model", found.detail));
    }
    note(fmt::format("That its graphs are what the sources of {} mean is taken from the import.",
                     quote(rtl.top)));
  }

  const std::filesystem::path& folder_;
  const RecheckOptions& options_;
  std::string origin_;
  Json stored_;
  ObligationHashes files_;
  CheckedCertificate result_;
  Certificate& certificate_;
};

}  // namespace

CheckedCertificate check_certificate(const std::filesystem::path& folder,
                                     const RecheckOptions& options) {
  return FolderCheck(folder, options).run();
}

Recheck recheck_certificate(const std::filesystem::path& folder, const RecheckOptions& options) {
  return check_certificate(folder, options).check;
}

}  // namespace expcert
