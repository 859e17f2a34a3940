#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/signoff/report/views.hpp"
#include "tools/signoff/rtl/rtl_result.hpp"

namespace expcert {

Json rtl_view(const Signoff& signoff) {
  Json view{{"rtl", nullptr},
            {"rtl_proved", signoff.rtl_is_proved()},
            {"model_is_rtl", signoff.design.graph_is_given()}};
  if (!signoff.rtl) return view;
  const Requirement& row = *std::ranges::find(signoff.requirements, "rtl_proof", &Requirement::id);
  Json& rtl = view["rtl"] = requirement_json(row);
  rtl["tone"] = tone_of(row.outcome);
  rtl["facts"] = Json::array();
  for (const auto& [label, text] : import_facts(*signoff.rtl)) {
    rtl["facts"].push_back(labelled(label, text));
  }
  rtl["assumptions"] = signoff.rtl->unit.assumptions;
  rtl["has_assumptions"] = !signoff.rtl->unit.assumptions.empty();
  rtl["read_files"] = import_json(*signoff.rtl)["sources"];
  return view;
}

}  // namespace expcert
