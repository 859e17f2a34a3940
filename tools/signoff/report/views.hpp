#pragma once

// What the templates of a report show, as text. The templates escape it.

#include <string>
#include <vector>

#include "reference/support/json.hpp"
#include "tools/signoff/report/signoff.hpp"
#include "tools/support/output/file_hashes.hpp"

namespace expcert {

/// "PROVED", "REFUTED" or "UNDECIDED". A title starts with it, or with "PASSED" if it holds by
/// simulation alone.
std::string verdict_word(Verdict verdict, bool has_proof);
/// The class of page.css: "good", "bad" or "open".
const char* tone_of(Verdict verdict);
/// The same, but "partial" for a sample: it is never as green as a proof.
const char* tone_of(Outcome outcome);
/// A row of a two-column table.
Json labelled(const std::string& label, const std::string& value);
/// Rounded down, so that only the whole reads as 100%.
std::string share_text(Code part, Code whole);

/// The first screen: title, headline, figures and requirements. Every form of the report has it.
Json verdict_view(const Signoff& signoff);
/// The plots, the worst inputs and the budget.
Json error_view(const Design& design, const ModelEvidence& model);
/// The proof, the user's design, the datapath and the vectors.
Json evidence_view(const Signoff& signoff);
/// The proof about the RTL: its result, how the unit was read, and what was assumed.
Json rtl_view(const Signoff& signoff);
/// The hashes of the other files.
Json files_view(const FileHashes& files);
/// Whether a file of a sign-off is an obligation or a piece's hints, of which there are thousands.
bool is_proof_detail(const std::string& path);

/// The table of several sign-offs; `folders` hold their reports.
Json summary_view(const std::vector<Signoff>& signoffs, const std::vector<std::string>& folders);
/// One suite for each sign-off, and one case for each requirement.
Json junit_view(const std::vector<Signoff>& signoffs);

}  // namespace expcert
