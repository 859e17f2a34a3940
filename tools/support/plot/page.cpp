#include "tools/support/plot/page.hpp"

#include <nlohmann/json.hpp>

#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {

std::string render_page(const std::string& title, std::string_view body, const Json& data) {
  const Resources& templates = tool_templates();
  return render(templates, "page.html",
                {{"title", title},
                 {"css", templates.at("page.css")},
                 {"version", EXPCERT_VERSION},
                 {"body", render(templates, body, data, Escape::Markup)}},
                Escape::Markup);
}

}  // namespace expcert
