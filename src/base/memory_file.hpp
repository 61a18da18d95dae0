#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <system_error>

namespace trapfree {

/// A file in memory, for a child process or a library that takes only files.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view content = "") : descriptor_(memfd_create("trapfree", MFD_CLOEXEC)) {
    if (descriptor_ < 0 || pwrite(descriptor_, content.data(), content.size(), 0) != std::ssize(content)) {
      throw std::system_error(errno, std::generic_category(), "no memory for a file");
    }
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }
  [[nodiscard]] std::string content() const {
    std::string bytes(lseek(descriptor_, 0, SEEK_END), '\0');
    bytes.resize(std::max<ssize_t>(pread(descriptor_, bytes.data(), bytes.size(), 0), 0));
    return bytes;
  }

 private:
  int descriptor_;
};

}  // namespace trapfree
