#include "tools/studies/paper/reproduction.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>

#include "reference/support/file.hpp"
#include "tools/support/plot/page.hpp"

namespace expcert {
namespace {

using Items = std::span<const PaperItem>;

Json count_findings(Items items) {
  int agree = 0;
  int differ = 0;
  int not_measured = 0;
  for (const PaperItem& item : items) {
    for (const PaperClaim& claim : item.claims) {
      ++(claim.agrees() ? agree : claim.computed ? differ : not_measured);
    }
  }
  return {{"agree", agree}, {"differ", differ}, {"not_measured", not_measured}};
}

Sheet claim_sheet(Items items) {
  Sheet sheet{{"source", "quantity", "published", "computed", "rule", "finding"}};
  for (const PaperItem& item : items) {
    for (const PaperClaim& claim : item.claims) {
      sheet.push_back({item.title, claim.quantity, claim.published, claim.computed_text(),
                       name_of(claim.rule), claim.finding()});
    }
  }
  return sheet;
}

Json claim_view(const PaperClaim& claim) {
  const char* otherwise = claim.computed ? "bad" : "open";
  return {{"quantity", claim.quantity},        {"published", claim.published},
          {"computed", claim.computed_text()}, {"rule", name_of(claim.rule)},
          {"finding", claim.finding()},        {"tone", claim.agrees() ? "good" : otherwise}};
}

Json item_view(const PaperItem& item) {
  Json view = count_findings({&item, 1});
  view.update({{"id", item.id}, {"title", item.title}});
  for (const PaperClaim& claim : item.claims) view["claims"].push_back(claim_view(claim));
  for (const Plot& plot : item.plots) view["plots"].push_back({{"svg", plot_svg(plot)}});
  return view;
}

/// Table II in the paper's own rows and columns.
Json table_2_grid(const PaperItem& table) {
  Json grid{{"cells", table.claims.size()}};
  for (std::size_t i = 0; i < table.claims.size(); ++i) {
    const auto& line = table.data.at(i + 1);
    if (i < kTable2Columns) grid["columns"].push_back({{"square", line[1]}});
    if (i % kTable2Columns == 0) grid["rows"].push_back({{"cubic", line[0]}});
    Json cell = claim_view(table.claims[i]);
    cell["sign"] = table.claims[i].agrees() ? "=" : "&ne;";
    cell["ulps"] = Rational::parse(line[2]).decimal(2, Toward::Up);
    grid["rows"].back()["row"].push_back(std::move(cell));
  }
  grid["one_bit_short"] = std::ranges::count_if(table.claims, [](const PaperClaim& claim) {
    return claim.computed == Rational::parse(claim.published) - 1;
  });
  return grid;
}

Json reproduction_view(const Reproduction& paper) {
  Json view{{"total", count_findings(paper.items)},
            {"ratio_percent", kRatioPercent},
            {"comparison", comparison_view(paper.contenders)}};
  for (const PaperItem& item : paper.items) {
    view[item.id] = item_view(item);
    view["items"].push_back(view[item.id]);
    if (item.id == "table2") view["grid"] = table_2_grid(item);
    if (item.id == "section4" && item.claims.front().computed) {
      view["headline"] = claim_view(item.claims.front());
    }
  }
  return view;
}

}  // namespace

Reproduction reproduce_paper(const std::optional<SynthOptions>& synth, const Control& control) {
  Contenders contenders = paper_contenders();
  measure_contenders(contenders, synth, control);
  return {{figure_1(), figure_2(), figure_5(control), table_1(control), table_2(control),
           table_3(contenders), section_3d(contenders), section_4(contenders)},
          contenders};
}

Json reproduction_json(const Reproduction& paper) {
  Json json{{"schema", kSchema}};
  json.update(count_findings(paper.items));
  for (const PaperItem& item : paper.items) {
    for (const PaperClaim& claim : item.claims) {
      json["claims"].push_back(
          {{"source", item.title},
           {"quantity", claim.quantity},
           {"published", std::stod(claim.published)},
           {"computed", claim.computed ? Json(claim.computed->to_double()) : Json()},
           {"rule", name_of(claim.rule)},
           {"finding", claim.finding()}});
    }
  }
  json["designs"] = comparison_json(paper.contenders).at("designs");
  return json;
}

std::string reproduction_text(const Reproduction& paper) {
  Sheet sheet{{"published numbers", "agree", "differ", "not measured"}};
  const auto add = [&](const std::string& title, Items items) {
    sheet.push_back({title});
    for (const Json& count : count_findings(items)) sheet.back().push_back(count.dump());
  };
  for (const PaperItem& item : paper.items) add(item.title, {&item, 1});
  add("all", paper.items);
  return sheet_text(sheet, 1) + '\n' + comparison_text(paper.contenders);
}

void write_reproduction(const Reproduction& paper, const std::filesystem::path& folder) {
  for (const PaperItem& item : paper.items) {
    write_file(folder / (item.id + ".csv"),
               sheet_csv(item.data.empty() ? claim_sheet({&item, 1}) : item.data));
  }
  write_file(folder / "claims.csv", sheet_csv(claim_sheet(paper.items)));
  write_file(folder / "designs.csv", comparison_csv(paper.contenders));
  write_file(folder / "paper.json", dump_json(reproduction_json(paper)));
  write_file(folder / kPaperPage, render_page("Chandra's exponential unit, computed again",
                                              "paper.html", reproduction_view(paper)));
}

}  // namespace expcert
