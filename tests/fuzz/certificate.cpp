#include <nlohmann/json.hpp>

#include "formal/certificate/certificate_json.hpp"
#include "formal/checker/recheck.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace expcert {
namespace {

/// Hints must give obligations or be refused, whatever they hold. The seed is of this design.
void fuzz_hints(const Hints& hints) {
  static const Design design(
      Config::parse("", {"in_int_bits=1", "in_frac_bits=6", "int_lut_bits=1", "frac_lut_bits=2"}));
  static const Checker checker(design.graph(), design.target());
  if (hints.cases.empty() || hints.cases[0].spans.empty()) return;
  const Span& inputs = hints.cases[0].spans[0];
  if (!inputs.fits(design.graph().input()) || inputs.lo > inputs.hi) return;
  static_cast<void>(checker.obligations(
      {{inputs.lo.to_code(), inputs.hi.to_code()}, Evidence::Composition, 1}, hints));
}

}  // namespace

void fuzz(std::string_view bytes) try {
  if (bytes.find("\"hints\"") != std::string_view::npos) {
    return fuzz_hints(parse_stored_hints(bytes, "input"));
  }
  Certificate certificate = parse_certificate(bytes, "input");
  certificate.proof =
      derived_proof(certificate.proof, certificate.graph, certificate.target, certificate.claim);
  certificate_json(certificate, {});
} catch (const Rejection&) {
  return;
} catch (const UnusableHints&) {
  return;
}

}  // namespace expcert
