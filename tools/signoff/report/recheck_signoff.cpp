#include "tools/signoff/report/recheck_signoff.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "formal/certificate/certificate.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/report/checksums.hpp"
#include "tools/signoff/report/layout.hpp"
#include "tools/signoff/report/views.hpp"

namespace expcert {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostPageBytes = std::size_t{16} << 20;

Verdict stated_verdict(const Json& report) {
  for (const Verdict verdict : {Verdict::Proved, Verdict::Refuted, Verdict::Undecided}) {
    if (report.at("verdict") == name_of(verdict)) return verdict;
  }
  throw InputError("\"verdict\" is none of proved, refuted and undecided");
}

/// Whether `stated` has all that `truth` has. A measured error may differ in its last digits.
bool states_all(const Json& stated, const Json& truth, const std::string& key) {
  if (key == "error_ulps" && stated.is_number()) {
    const double error = truth;
    return std::abs(stated.get<double>() - error) <= 1e-9 * std::max(1.0, std::abs(error));
  }
  if (!truth.is_object()) return stated == truth;
  for (const auto& item : truth.items()) {
    if (!stated.contains(item.key()) || !states_all(stated[item.key()], item.value(), item.key())) {
      return false;
    }
  }
  return true;
}

class Auditor {
 public:
  Auditor(fs::path top, const Control& control)
      : top_(std::move(top)), control_{control.jobs, std::nullopt, control.progress} {}

  SignoffAudit run() {
    attempt(kChecksumFile, [&] { compare_hashes(); });
    attempt(kReportJson, [&] {
      const Json report = read_stored_json(top_ / kReportJson);
      if (report.contains("reports")) {
        audit_summary(report);
      } else {
        audit_report("", report);
      }
    });
    return audit_;
  }

 private:
  void problem(const std::string& file, const std::string& text) {
    const std::string line = file + ": " + text;
    if (told_.insert(line).second) audit_.problems.push_back(line);
  }

  /// A file that cannot be read is one more problem, and the audit goes on.
  void attempt(const std::string& file, const std::function<void()>& check) {
    try {
      check();
    } catch (const InputError& error) {
      problem(file, is_taken(top_ / file) ? error.what() : "missing");
    } catch (const Json::exception& error) {
      problem(file, std::string("not what a sign-off writes: ") + error.what());
    }
  }

  void expect_hash(const std::string& file, const std::string& hash) {
    if (holds_file(top_, file, hash)) return;
    problem(file, is_taken(top_ / file) ? "changed" : "missing");
  }

  void compare_hashes() {
    listed_ = read_checksums(top_);
    for (const auto& [file, hash] : listed_) expect_hash(file, hash);
    audit_.files = listed_.size();
  }

  /// Each form of a report must be there, be listed, and open with the verdict of report.json.
  void audit_forms(const std::string& prefix, Verdict verdict, bool has_proof) {
    for (const char* name : {kReportPage, kReportJson, kReportMarkdown, kReportJunit}) {
      if (!is_taken(top_ / (prefix + name))) {
        problem(prefix + name, "missing");
      } else if (!listed_.contains(prefix + name) && is_taken(top_ / kChecksumFile)) {
        problem(prefix + name, fmt::format("not listed in {}", kChecksumFile));
      }
    }
    const auto expect_text = [&](const char* name, const std::string& text, bool wanted) {
      attempt(prefix + name, [&] {
        const std::string page = read_text(top_ / (prefix + name), kMostPageBytes);
        if ((page.find(text) != std::string::npos) == wanted) return;
        problem(prefix + name, "its verdict is not that of report.json");
      });
    };
    const std::string word = verdict_word(verdict, has_proof);
    expect_text(kReportPage, "id=\"verdict\"><strong>" + word, true);
    expect_text(kReportMarkdown, ": **" + word, true);
    expect_text(kReportJunit, "<failure ", verdict == Verdict::Refuted);
    if (verdict == Verdict::Refuted) return;
    expect_text(kReportJunit, "<error ", verdict == Verdict::Undecided);
  }

  void audit_summary(const Json& summary) {
    Verdict verdict = summary.at("reports").empty() ? Verdict::Undecided : Verdict::Proved;
    std::set<std::string> folders;
    for (const Json& entry : summary.at("reports")) {
      const std::string folder = entry.at("folder");
      if (!is_inside(folder)) throw InputError(quote(folder) + " is not in the sign-off's folder");
      const std::string file = *folders.insert(folder + "/" + kReportJson).first;
      verdict = weaker_verdict(verdict, stated_verdict(entry));
      attempt(file, [&] {
        const Json report = read_stored_json(top_ / file);
        for (const char* key : kSummaryKeys) {
          if (entry.at(key) == report.at(key)) continue;
          problem(kReportJson, fmt::format("\"{}\" is not that of {}", key, file));
        }
        audit_report(folder + "/", report);
      });
    }
    for (const auto& [file, hash] : listed_) {
      if (file.ends_with(std::string("/") + kReportJson) && !folders.contains(file)) {
        problem(kReportJson, "it leaves out " + file);
      }
    }
    if (verdict != stated_verdict(summary)) {
      problem(kReportJson, fmt::format("its configurations make the verdict {}", name_of(verdict)));
    }
    audit_forms("", stated_verdict(summary), true);
  }

  void audit_report(const std::string& prefix, const Json& report) {
    const std::string file = prefix + kReportJson;
    const Design design(config_from_json(report.at("config"), file));
    SignoffAudit::Report found{report.at("name"), stated_verdict(report)};
    const std::string proof = prefix + kProofFolder;
    const bool has_proof =
        design.has_graph() || is_taken(top_ / proof) || !report.at("bound_ulps").is_null();
    audit_forms(prefix, found.verdict, has_proof);
    for (const auto& [name, hash] : hashes_at(report, "files", file)) {
      expect_hash(prefix + name, hash);
    }
    attempt(prefix + kSignedConfig, [&] {
      const std::string text = read_text(top_ / (prefix + kSignedConfig), kMostPageBytes);
      if (Config::parse(text) == design.config()) return;
      problem(prefix + kSignedConfig, "it is not the configuration of report.json");
    });
    audit_vectors(prefix + kVectorFolder + "/", design);
    const std::vector<Requirement> rows = audit_requirements(file, report, design);
    if (has_proof) {
      attempt(proof + "/" + kCertificateFile, [&] {
        const Certificate certificate = read_certificate(top_ / proof);
        audit_proof(file, report, rows, design.config(), certificate);
        audit_rtl_proof(file, report, rows, &certificate);
        found.certificate = top_ / proof;
      });
    } else {
      audit_rtl_proof(file, report, rows, nullptr);
    }
    found.requirements = rows;
    audit_.reports.push_back(found);
  }

  void audit_vectors(const std::string& folder, const Design& design) {
    attempt(folder + kManifestFile, [&] {
      const Manifest manifest = read_manifest(top_ / folder);
      for (const auto& [name, hash] : manifest.files) expect_hash(folder + name, hash);
      if (!describes(manifest, design)) problem(folder + kManifestFile, "it is of another design");
    });
  }

  /// The verdict must follow from the rows, and the rows of the user's design from its results.
  std::vector<Requirement> audit_requirements(const std::string& file, const Json& report,
                                              const Design& design) {
    std::vector<Requirement> rows;
    for (const Json& row : report.at("requirements")) {
      rows.push_back({.id = row.at("id"),
                      .required = row.at("required"),
                      .outcome = outcome_named(row.at("result"))});
    }
    if (verdict_of(rows) != stated_verdict(report)) {
      problem(file, fmt::format("its requirements make the verdict {}", name_of(verdict_of(rows))));
    }
    std::vector<UnitCheck> units;
    for (const auto& unit : report.at("units").items()) {
      const Json& result = unit.value();
      Judgement judgement{.accuracy_only = result.at("mode") == "accuracy" || !design.has_graph(),
                          .exhaustive = result.at("exhaustive")};
      if (result.at("verdict") == "pass") judgement.verdict = UnitVerdict::Pass;
      if (result.at("verdict") == "fail") judgement.verdict = UnitVerdict::Fail;
      const Json requirements = result.value("requirements", Json::object());
      for (const auto& judged : requirements.items()) {
        const auto* state = std::find(kRequirementStates.begin(), kRequirementStates.end(),
                                      judged.value().at("result").get<std::string>());
        if (state == kRequirementStates.end()) continue;
        judgement.requirements.push_back({judged.key(), static_cast<JudgedRequirement::State>(
                                                            state - kRequirementStates.begin())});
      }
      units.push_back({unit.key(), "", {judgement}});
    }
    std::vector<Requirement> truth = unit_requirements(design, units);
    // A decided proof of the RTL answers for what simulation left open.
    const Json rtl = report.value("rtl", Json());
    if (!rtl.is_null() && stated_verdict(rtl) != Verdict::Undecided) {
      std::erase_if(truth, [](const Requirement& row) { return row.outcome == Outcome::NotRun; });
    }
    compare_rows(file, rows, truth);
    return rows;
  }

  /// No file holds the properties, and their run may have had a deadline: they may say less.
  static bool bears_out(const Requirement& truth, Outcome stated) {
    if (truth.evidence != "properties") return stated == truth.outcome;
    return stated == Outcome::Undecided || verdict_of(stated) == verdict_of(truth.outcome);
  }

  void compare_rows(const std::string& file, const std::vector<Requirement>& stated,
                    const std::vector<Requirement>& truth) {
    for (const Requirement& row : truth) {
      const auto same = std::ranges::find(stated, row.id, &Requirement::id);
      if (same == stated.end() || same->required != row.required) {
        if (row.required) problem(file, "it leaves out the requirement " + row.id);
      } else if (!bears_out(row, same->outcome)) {
        problem(file, fmt::format("it says that {} is {}, but the evidence gives {}", row.id,
                                  quote(name_of(same->outcome)), quote(name_of(row.outcome))));
      }
    }
  }

  void audit_proof(const std::string& file, const Json& report,
                   const std::vector<Requirement>& rows, const Config& config,
                   const Certificate& certificate) {
    if (certificate.config != config) {
      problem(file, "its configuration is not that of the certificate");
      return;
    }
    const Design design = certificate.design();
    Assessment assessment{.proof = certificate.proof, .relative = certificate.relative};
    Json truth = assessment_json(design, assessment);
    if (certificate.relative) truth["relative"].erase("obligations");  // a certificate has no count
    for (const char* key : {"input", "output", "claim_ulps", "bound_ulps", "solver_bound_ulps",
                            "exact", "worst", "wrap", "covered", "relative"}) {
      if (!truth.contains(key) || states_all(report.value(key, Json()), truth[key], key)) continue;
      problem(file, fmt::format("\"{}\" is not that of the certificate", key));
    }
    assessment.properties = check_properties(design, certificate.proof, control_);
    compare_rows(file, rows, model_requirements(design, assessment));
  }

  /// "RTL proved" needs a certificate that holds the RTL's graphs, of the sources that are named.
  void audit_rtl_proof(const std::string& file, const Json& report,
                       const std::vector<Requirement>& rows, const Certificate* certificate) {
    const auto expect = [&](bool holds, const char* otherwise) {
      if (!holds) problem(file, otherwise);
    };
    const Json rtl = report.value("rtl", Json());
    const auto row = std::ranges::find(rows, "rtl_proof", &Requirement::id);
    const Verdict verdict = rtl.is_null() ? Verdict::Undecided : stated_verdict(rtl);
    expect(row == rows.end() ? rtl.is_null()
                             : verdict_of(row->outcome) == verdict &&
                                   (row->required || verdict == Verdict::Undecided),
           "its requirement rtl_proof does not agree with \"rtl\"");
    const bool own_graph = certificate != nullptr && certificate->graph_is_given;
    if (verdict != Verdict::Proved && !own_graph) {
      expect(rtl.is_null() || rtl.at("equivalence") != name_of(Verdict::Proved),
             "it says that the RTL is equal to the model, but not that it is proved");
      return;
    }
    if (certificate == nullptr || !certificate->rtl || rtl.is_null()) {
      return problem(file, "its proof of the RTL is not in the certificate");
    }
    expect(own_graph ? rtl.at("equivalence").is_null() && verdict != Verdict::Undecided
                     : rtl.at("equivalence") == name_of(Verdict::Proved),
           "the certificate holds another kind of proof of the RTL");
    const RtlRecord& record = *certificate->rtl;
    std::vector<RtlRecord::Source> sources;
    for (const Json& source : rtl.at("sources")) {
      sources.push_back({source.at("path"), source.at("sha256")});
    }
    expect(sources == record.sources && rtl.at("top") == record.top &&
               rtl.at("assumptions") == Json(record.assumptions) &&
               (rtl.at("latency").is_null() || rtl.at("latency") == record.latency),
           "its RTL is not that of the certificate");
  }

  fs::path top_;
  Control control_;
  FileHashes listed_;
  std::set<std::string> told_;
  SignoffAudit audit_;
};

}  // namespace

bool is_signoff_folder(const fs::path& folder) {
  return std::ranges::any_of(std::array<fs::path, 4>{kReportJson, kReportJunit, kReportPage,
                                                     fs::path(kProofFolder) / kCertificateFile},
                             [&](const fs::path& name) { return is_taken(folder / name); });
}

SignoffAudit audit_signoff(const fs::path& folder, const Control& control) {
  return Auditor(folder, control).run();
}

}  // namespace expcert
