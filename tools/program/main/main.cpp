// The one file that sees CLI11: it parses by the table of commands, and maps errors to statuses.

#include <CLI/CLI.hpp>
#include <csignal>
#include <filesystem>
#include <iostream>

#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/manual/manual.hpp"

namespace expcert {
namespace {

void declare(CLI::App& parser, const Option& option) {
  if (option.name.starts_with("--") && option.value.empty()) {
    parser.add_flag(option.name, option.help)->disable_flag_override();
    return;
  }
  CLI::Option* declared = parser.add_option(option.name)->description(option.help);
  declared->type_name(option.value)->required(option.required)->default_str(option.fallback);
  if (!option.choices.empty()) declared->check(CLI::IsMember(option.choices));
  if (option.repeated) declared->take_all();
  if (option.repeated && (!option.name.starts_with("--") || option.value.ends_with("..."))) {
    declared->expected(1, -1)->allow_extra_args();
  }
}

Exit run_command(const Command& command, const CLI::App& parser, std::vector<std::string> words) {
  Invocation::Values given;
  Invocation::Values fallbacks;
  for (const Option& option : all_options(command)) {
    const CLI::Option* parsed = parser.get_option(option.name);
    if (parsed->count() > 0) given[option.name] = parsed->results();
    if (!option.fallback.empty()) fallbacks[option.name] = {option.fallback};
  }
  return command.run(Invocation(std::move(words), std::move(given), std::move(fallbacks)));
}

/// The words as CLI11 wants them, which is last first. It would take "-.5" for an option.
std::vector<std::string> parser_words(std::vector<std::string> words) {
  for (std::string& word : words) {
    if (word.starts_with("-.")) word.insert(1, "0");
  }
  std::ranges::reverse(words);
  return words;
}

[[noreturn]] void print_and_stop(const std::string& text) {
  write_stdout(text);
  throw CLI::Success();
}

Exit run_program(int argc, char** argv) {
  CLI::App app(
      "Proves ulp bounds of fixed-point exponential hardware, and writes its test vectors.",
      "expcert");
  app.set_version_flag("--version", "expcert " EXPCERT_VERSION);
  app.add_flag_callback(
      "--man-page", [] { print_and_stop(man_page(commands())); }, "Print the manual page");
  app.add_flag_callback(
      "--bash-completion", [] { print_and_stop(bash_completion(commands())); },
      "Print the completion script for bash");
  app.require_subcommand(1);
  app.footer(
      "Example:\n  expcert signoff faithful-16 --out signoff\n\n"
      "Exit status: 0 holds, 1 refuted or a mismatch, 2 bad input, 3 undecided.");
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    CLI::App* parser = app.add_subcommand(command.name, command.summary);
    parser->footer("Example:\n  " + command.example);
    for (const Option& option : all_options(command)) declare(*parser, option);
    names.push_back(command.name);
  }
  std::vector<std::string> words(argv + 1, argv + argc);
  if (words.empty()) {
    std::cerr << app.help();
    return Exit::BadInput;
  }
  if (words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  const auto command = std::ranges::find(commands(), words.front(), &Command::name);
  if (command == commands().end() && !words.front().starts_with('-')) {
    throw InputError("unknown command " + quote(words.front()) + "; did you mean '" +
                     nearest_word(words.front(), names) + "'?");
  }
  try {
    app.parse(parser_words(words));
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::Holds;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (command == commands().end()) throw InputError("the command must come first; see --help");
  return run_command(*command, *app.get_subcommand(command->name), words);
}

int failure(const char* kind, const std::exception& error, Exit status) {
  std::cerr << "expcert: " << kind << ": " << error.what() << '\n';
  return static_cast<int>(status);
}

}  // namespace
}  // namespace expcert

int main(int argc, char** argv) {
  using expcert::Exit;
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit is then a failed write like any other.
  try {
    return static_cast<int>(expcert::run_program(argc, argv));
  } catch (const expcert::InputError& error) {
    return expcert::failure("error", error, Exit::BadInput);
  } catch (const expcert::EnvironmentError& error) {
    return expcert::failure("undecided", error, Exit::Undecided);
  } catch (const std::filesystem::filesystem_error& error) {
    return expcert::failure("undecided", error, Exit::Undecided);
  } catch (const std::exception& error) {
    return expcert::failure("internal error", error, Exit::Undecided);
  }
}
