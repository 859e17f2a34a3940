#include "vectors/dump/lines.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"
#include "vectors/dump/error_line.hpp"

namespace expcert {
namespace {

constexpr std::size_t kReadSize = std::size_t{1} << 16;
constexpr std::size_t kHeadLines = 4096;
constexpr std::size_t kHeadBytes = std::size_t{2} << 20;

[[noreturn]] void fail_to_spool() {
  throw EnvironmentError(fmt::format("cannot keep the start of the dump in a temporary file: {}",
                                     std::strerror(errno)));
}

}  // namespace

Lines Lines::of_file(const std::filesystem::path& path, const std::string& origin) {
  Lines lines(origin.empty() ? path.string() : origin);
  lines.file_ = path == "-" ? File(stdin, [](std::FILE*) { return 0; })
                            : File(std::fopen(path.c_str(), "rbe"), std::fclose);
  struct stat status {};
  if (!lines.file_ || fstat(fileno(lines.file_.get()), &status) != 0) {
    throw InputError(fmt::format("cannot read {}: {}", lines.name(), std::strerror(errno)));
  }
  if (S_ISREG(status.st_mode) && std::ftell(lines.file_.get()) == 0) {
    lines.size_ = static_cast<std::size_t>(status.st_size);
  } else {
    lines.spool_.reset(std::tmpfile());
    if (!lines.spool_) fail_to_spool();
    lines.spooling_ = true;
  }
  return lines;
}

Lines Lines::of_bytes(std::string_view bytes) {
  Lines lines("dump");
  lines.bytes_ = bytes;
  lines.size_ = bytes.size();
  return lines;
}

std::string_view Lines::read_block() {
  if (!file_) return bytes_.substr(offset_, kReadSize);
  block_.resize(kReadSize);
  if (spool_) {
    const std::size_t size = std::fread(block_.data(), 1, kReadSize, spool_.get());
    if (std::ferror(spool_.get()) != 0) fail_to_spool();
    if (size > 0) return {block_.data(), size};
  }
  const std::size_t size = std::fread(block_.data(), 1, kReadSize, file_.get());
  if (std::ferror(file_.get()) != 0) {
    throw InputError(fmt::format("cannot read {}: {}", name(), std::strerror(errno)));
  }
  if (spooling_ && (std::fwrite(block_.data(), 1, size, spool_.get()) != size ||
                    std::fflush(spool_.get()) != 0)) {
    fail_to_spool();
  }
  return {block_.data(), size};
}

bool Lines::refill() {
  const std::string_view block = read_block();
  if (block.empty()) {
    if (decoder_.incomplete()) throw InputError(name() + " stops inside a UTF-16 character");
    return false;
  }
  if (offset_ == 0 && starts_as_fst(block)) {
    throw InputError(name() + " is an FST waveform; give it as a file, or pipe it through fst2vcd");
  }
  offset_ += block.size();
  hash_.add(block);
  text_.erase(0, start_);
  start_ = 0;
  try {
    text_ += decoder_.decode(block);
  } catch (const InputError& error) {
    throw InputError(name() + ": " + error.what());
  }
  if (text_.find('\0') != std::string::npos) {
    throw InputError(name() + " is not text; unpack it, or export it as VCD or CSV");
  }
  has_colours_ = text_.find('\x1b') != std::string::npos;
  return true;
}

bool Lines::next(std::string_view& line) {
  std::size_t end = text_.find('\n', start_);
  while (end == std::string::npos && text_.size() - start_ <= kMaxLength && refill()) {
    end = text_.find('\n', start_);
  }
  if (start_ == text_.size()) return false;
  ++number_;
  line = std::string_view(text_).substr(start_, end - start_);
  if (line.size() > kMaxLength) {
    throw InputError(at(number_) + "the line is past the limit of " + counted(kMaxLength, "byte"));
  }
  start_ = end == std::string::npos ? text_.size() : end + 1;
  if (has_colours_) line = plain_ = without_colours(line);
  return true;
}

void Lines::rewind(bool last) {
  std::FILE* file = spool_ ? spool_.get() : file_.get();
  if (file != nullptr && std::fseek(file, 0, SEEK_SET) != 0) {
    throw InputError(fmt::format("cannot read {} again: {}", name(), std::strerror(errno)));
  }
  spooling_ = spooling_ && !last;
  hash_ = Sha256();
  decoder_ = TextDecoder();
  text_.clear();
  offset_ = start_ = 0;
  number_ = 0;
}

std::vector<std::string> Lines::head(const std::string& ignore) {
  std::vector<std::string> lines;
  std::size_t bytes = 0;
  for (std::string_view line; lines.size() < kHeadLines && bytes < kHeadBytes && next(line);) {
    if (trim(line).empty() || (!ignore.empty() && line.find(ignore) != line.npos)) continue;
    lines.emplace_back(trim(line));
    bytes += line.size();
  }
  rewind();
  return lines;
}

std::string Lines::name() const { return path_ == "-" ? "standard input" : quote(path_); }

std::string Lines::at(Code line) const {
  return fmt::format("{}, line {}: ", name(), to_string(line));
}

double Lines::share_read() const {
  return size_ == 0 ? 0 : static_cast<double>(offset_) / static_cast<double>(size_);
}

/// A header block of 329 bytes, or a block that wraps the whole file in gzip.
bool starts_as_fst(std::string_view bytes) {
  using namespace std::string_view_literals;
  return bytes.starts_with("\0\0\0\0\0\0\0\x01\x49"sv) || bytes.starts_with("\xfe\0\0\0"sv);
}

std::string counted(Code count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

}  // namespace expcert
