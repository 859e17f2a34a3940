#include "tools/program/cli/invocation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/program/cli/progress_bar.hpp"

namespace expcert {
namespace {

/// Runs `read`, and puts the option's name before its complaint.
template <class Read>
auto reading(const std::string& option, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(option + ": " + error.what());
  }
}

Code bounded_integer(std::string_view text, Code min, Code max) {
  const BigInt value = BigInt::parse(text);
  if (value < min || value > max) {
    throw InputError(fmt::format("{} is outside the limits, {} to {}", value.str(), to_string(min),
                                 to_string(max)));
  }
  return value.to_code();
}

}  // namespace

Invocation::Invocation(std::vector<std::string> words, Values given, Values fallbacks)
    : words_(std::move(words)),
      given_(std::move(given)),
      fallbacks_(std::move(fallbacks)),
      bar_(std::make_shared<ProgressBar>()) {
  if (has("--jobs")) control_.jobs = static_cast<unsigned>(integer("--jobs", 1, 1024));
  if (const std::string timeout = text("--timeout"); has("--timeout") || !timeout.empty()) {
    const Rational seconds = reading("--timeout", [&] { return Rational::parse(timeout); });
    if (seconds.sign() <= 0 || seconds > 1'000'000'000) {
      throw InputError("--timeout: give a positive number of seconds, at most 1e9");
    }
    control_.deadline =
        Control::Clock::now() + std::chrono::duration_cast<Control::Clock::duration>(
                                    std::chrono::duration<double>(seconds.to_double()));
  }
  if (!has("--quiet") && ProgressBar::is_visible()) {
    control_.progress = [bar = bar_](std::string_view stage, double done) {
      bar->show(stage, done);
    };
  }
}

std::vector<std::string> Invocation::list(const std::string& name) const {
  const Values& source = has(name) ? given_ : fallbacks_;
  const auto found = source.find(name);
  return found == source.end() ? std::vector<std::string>() : found->second;
}

std::string Invocation::text(const std::string& name) const {
  const std::vector<std::string> values = list(name);
  return values.empty() ? "" : values.back();
}

Code Invocation::integer(const std::string& name, Code min, Code max) const {
  return reading(name, [&] { return bounded_integer(text(name), min, max); });
}

std::vector<std::string> Invocation::overrides() const {
  std::vector<std::string> settings = list("--set");
  if (has("--bound")) {
    if (reading("--bound", [&] { return Rational::parse(text("--bound")); }).sign() < 0) {
      throw InputError("--bound: a bound on |error| cannot be negative");
    }
    settings.push_back("bound_ulps=" + text("--bound"));
  }
  return settings;
}

Design Invocation::design(const std::string& preset_or_file) const {
  return Design(Config::load(preset_or_file, overrides()));
}

CodeRange Invocation::range(const Target& target) const {
  const CodeRange& domain = target.domain();
  if (!has("--range")) return domain;
  return reading("--range", [&] {
    const std::string written = text("--range");
    const CodeRange given = parse_input_range(written, target.input(), target.input_scaling());
    const CodeRange codes{std::max(given.first, domain.first), std::min(given.last, domain.last)};
    if (codes.size() <= 0) {
      throw InputError(quote(written) + " holds no input of the domain, " +
                       describe_range(target, domain));
    }
    return codes;
  });
}

Shard Invocation::shard() const {
  if (!has("--shard")) return {};
  return reading("--shard", [&] {
    const std::string written = text("--shard");
    const auto parts = split(written, '/');
    if (parts.size() != 2) throw InputError("write K/N with K from 0 to N-1, such as 0/8");
    const Code count = bounded_integer(parts[1], 1, 65536);
    return Shard{static_cast<unsigned>(bounded_integer(parts[0], 0, count - 1)),
                 static_cast<unsigned>(count)};
  });
}

void Invocation::print(const Json& json, const std::string& text) const {
  bar_->clear();
  write_stdout(has("--json") ? dump_json(json) : text);
}

void Invocation::note(const std::string& line) const {
  if (has("--quiet")) return;
  bar_->clear();
  std::fputs((line + "\n").c_str(), stderr);
}

void write_stdout(std::string_view bytes) {
  if (bytes.empty()) return;
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size() ||
      std::fflush(stdout) != 0) {
    throw EnvironmentError(
        fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

}  // namespace expcert
