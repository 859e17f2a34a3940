#include <expcert/capi.h>
#include <fmt/core.h>

#include <algorithm>
#include <expcert/design.hpp>

#include "reference/graph/operation.hpp"
#include "reference/support/text.hpp"
#include "reference/sweep/block_evaluator.hpp"

struct expcert_model {
  explicit expcert_model(expcert::Config config) : design(std::move(config)) {
    if (!design.has_graph()) return;
    one.emplace(design.graph());
    many.emplace(design.graph());
  }

  expcert::Design design;
  std::optional<expcert::Evaluator> one;
  std::optional<expcert::BlockEvaluator> many;
};

namespace expcert {
namespace {

thread_local std::string last_failure;

/// No exception may cross into C.
template <class Work>
int status_of(const Work& work) {
  try {
    work();
    return EXPCERT_OK;
  } catch (const InputError& error) {
    last_failure = error.what();
    return EXPCERT_BAD_INPUT;
  } catch (const std::exception& error) {
    last_failure = error.what();
    return EXPCERT_FAILED;
  }
}

void require_pointers(std::initializer_list<const void*> pointers) {
  if (std::ranges::count(pointers, nullptr) > 0) throw InputError("an argument is a null pointer");
}

template <class T>
const T& evaluator_in(const std::optional<T>& evaluator) {
  if (!evaluator) throw InputError("this architecture has no model; judge it by its error alone");
  return *evaluator;
}

Word port_bits(Code code, const Format& port) { return word_of(low_bits(code, port.width)); }

Code port_code(Word word, const Format& port) {
  const Code code = wrap_into(Code{word}, port);
  if (word != word_of(code) && word != port_bits(code, port)) {
    throw InputError(fmt::format("{:#x} does not fit the port ({})", word, port.describe()));
  }
  return code;
}

bool is_input_port(int port) {
  if (port != EXPCERT_INPUT && port != EXPCERT_OUTPUT) {
    throw InputError("the port must be EXPCERT_INPUT (0) or EXPCERT_OUTPUT (1)");
  }
  return port == EXPCERT_INPUT;
}

std::vector<std::string> split_overrides(const char* text) {
  std::vector<std::string> overrides;
  for (const std::string_view part : split(text == nullptr ? "" : text, ';')) {
    if (!trim(part).empty()) overrides.emplace_back(trim(part));
  }
  return overrides;
}

Rational bound_or_default(const char* text, const Config& config) {
  if (text == nullptr || *text == '\0') {
    if (!config.has("bound_ulps")) throw InputError("give a bound, or set bound_ulps");
    return config.decimal("bound_ulps");
  }
  Rational bound = Rational::parse(text);
  if (bound.sign() < 0) throw InputError("the bound " + quote(text) + " is negative");
  return bound;
}

}  // namespace
}  // namespace expcert

using namespace expcert;

const char* expcert_version() { return EXPCERT_VERSION; }

const char* expcert_last_error() { return last_failure.c_str(); }

expcert_model* expcert_open(const char* config, const char* overrides) {
  expcert_model* model = nullptr;
  status_of([&] {
    require_pointers({config});
    model = new expcert_model(Config::load(config, split_overrides(overrides)));
  });
  return model;
}

void expcert_close(expcert_model* model) { delete model; }

int expcert_port(const expcert_model* model, int port, int* is_signed, int* width, int* frac_bits) {
  return status_of([&] {
    require_pointers({model, is_signed, width, frac_bits});
    const Target& target = model->design.target();
    const Format& format = is_input_port(port) ? target.input() : target.output();
    *is_signed = format.is_signed ? 1 : 0;
    *width = format.width;
    *frac_bits = format.frac_bits;
  });
}

int expcert_scaling(const expcert_model* model, int port, double* scale, double* zero_point) {
  return status_of([&] {
    require_pointers({model, scale, zero_point});
    const Target& target = model->design.target();
    const Scaling& scaling = is_input_port(port) ? target.input_scaling() : target.output_scaling();
    *scale = scaling.scale.to_double();
    *zero_point = scaling.zero_point.to_double();
  });
}

int expcert_domain(const expcert_model* model, uint64_t* first, uint64_t* last) {
  return status_of([&] {
    require_pointers({model, first, last});
    const Target& target = model->design.target();
    *first = port_bits(target.domain().first, target.input());
    *last = port_bits(target.domain().last, target.input());
  });
}

int expcert_eval(const expcert_model* model, uint64_t input, uint64_t* output) {
  return status_of([&] {
    require_pointers({model, output});
    const Target& target = model->design.target();
    const Code code = evaluator_in(model->one)(port_code(input, target.input()));
    *output = port_bits(code, target.output());
  });
}

int expcert_eval_many(const expcert_model* model, const uint64_t* inputs, uint64_t* outputs,
                      size_t count) {
  return status_of([&] {
    require_pointers({model});
    if (count > 0) require_pointers({inputs, outputs});
    const Target& target = model->design.target();
    std::vector<Word> words(inputs, inputs + count);
    for (Word& word : words) word = word_of(port_code(word, target.input()));
    const std::span<Word> results(outputs, count);
    evaluator_in(model->many).run(words, results);
    for (Word& word : results) word = port_bits(word, target.output());
  });
}

int expcert_error_ulps(const expcert_model* model, uint64_t input, uint64_t output, double* error) {
  return status_of([&] {
    require_pointers({model, error});
    const Target& target = model->design.target();
    const Sample sample =
        target.measure(port_code(input, target.input()), port_code(output, target.output()));
    *error = sample.error.middle().to_double();
  });
}

int expcert_within(const expcert_model* model, uint64_t input, uint64_t output, const char* bound,
                   int* within) {
  return status_of([&] {
    require_pointers({model, within});
    const Target& target = model->design.target();
    const bool exceeds =
        target.exceeds(port_code(input, target.input()), port_code(output, target.output()),
                       bound_or_default(bound, model->design.config()));
    *within = exceeds ? 0 : 1;
  });
}
