#pragma once

#include <cstdio>
#include <expcert/number.hpp>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "reference/support/encoding.hpp"
#include "reference/support/sha256.hpp"

namespace expcert {

/// The decoded lines of a file or a pipe, in bounded memory. Failures throw InputError.
class Lines {
 public:
  static constexpr std::size_t kMaxLength = std::size_t{1} << 20;

  /// "-" is standard input. Messages name `origin`, if the file was made from that.
  static Lines of_file(const std::filesystem::path& path, const std::string& origin = "");
  /// `bytes` must outlive the result.
  static Lines of_bytes(std::string_view bytes);

  /// False at the end. `line` has no colour codes, and lasts until the next call.
  bool next(std::string_view& line);
  /// Goes back to the first line. A pipe is kept in a temporary file until the `last` rewind.
  void rewind(bool last = false);
  /// The first lines that are not blank and do not hold `ignore`, trimmed. It rewinds.
  std::vector<std::string> head(const std::string& ignore);

  /// Of the line that was read last, from 1.
  [[nodiscard]] Code number() const { return number_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  /// How a message names the source.
  [[nodiscard]] std::string name() const;
  /// The start of a message about a line.
  [[nodiscard]] std::string at(Code line) const;
  [[nodiscard]] double share_read() const;
  /// Of the bytes, once all are read.
  std::string sha256() { return hash_.finish(); }

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  explicit Lines(std::string path) : path_(std::move(path)) {}
  std::string_view read_block();
  bool refill();

  std::string path_;
  std::string_view bytes_;
  File file_{nullptr, std::fclose};
  File spool_{nullptr, std::fclose};
  bool spooling_ = false;
  std::size_t size_ = 0;
  std::size_t offset_ = 0;
  std::string block_;
  Sha256 hash_;
  TextDecoder decoder_;
  std::string text_;
  bool has_colours_ = false;
  std::string plain_;
  std::size_t start_ = 0;
  Code number_ = 0;
};

/// Whether these first bytes of a file are those of GTKWave's FST.
bool starts_as_fst(std::string_view bytes);

/// "1 row", "2,048 rows".
std::string counted(Code count, std::string_view noun);

}  // namespace expcert
