#include "code/formats/zip.hpp"

#include "code/formats/parts.hpp"
#include "trapfree/base/error.hpp"

#ifdef TRAPFREE_HAS_LIBZIP
#include <zip.h>

#include <array>
#include <memory>

#include "trapfree/base/limits.hpp"

namespace trapfree {
namespace {

using ZipSource = std::unique_ptr<zip_source_t, void (*)(zip_source_t*)>;
using ZipArchive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

ZipSource zip_buffer(std::string_view bytes) {
  return {zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free};
}

ZipArchive open_archive(const ZipSource& source, int flags) {
  ZipArchive archive(zip_open_from_source(source.get(), flags, nullptr), zip_discard);
  if (!archive) refuse("this zip archive is damaged");
  zip_source_keep(source.get());
  return archive;
}

}  // namespace

void require_libzip() {}

ZipFiles unzip(std::string_view bytes, std::string_view extension) {
  const ZipSource source = zip_buffer(bytes);
  const ZipArchive archive = open_archive(source, ZIP_RDONLY);
  ZipFiles files;
  std::int64_t total = 0;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive.get(), 0); ++index) {
    const char* name = zip_get_name(archive.get(), index, 0);
    if (name == nullptr || !std::string_view(name).ends_with(extension)) continue;
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive.get(), index, 0), zip_fclose);
    if (!file) refuse("this zip archive cannot be read: {}", zip_strerror(archive.get()));
    std::string& content = files[name];
    std::array<char, 1 << 16> block{};
    while (const zip_int64_t size = zip_fread(file.get(), block.data(), block.size())) {
      if (size < 0) refuse("this zip archive is damaged: {}", zip_file_strerror(file.get()));
      total += size;
      if (total > limits::file_bytes)
        refuse("unpacked, it is larger than the limit of {} MiB", limits::file_bytes >> 20);
      content.append(block.data(), size);
    }
  }
  return files;
}

std::string zipped(const ZipFiles& files) {
  const ZipSource target = zip_buffer({});
  ZipArchive archive = open_archive(target, ZIP_TRUNCATE);
  for (const auto& [name, content] : files) {
    const zip_int64_t index = zip_file_add(archive.get(), name.c_str(), zip_buffer(content).release(), 0);
    constexpr zip_uint16_t first_of_january_1980 = 33;
    if (index < 0 || zip_file_set_dostime(archive.get(), index, 0, first_of_january_1980, 0) != 0)
      throw std::bad_alloc();
  }
  zip_stat_t status;
  if (zip_close(archive.release()) != 0 || zip_source_stat(target.get(), &status) != 0 ||
      zip_source_open(target.get()) != 0)
    throw std::bad_alloc();
  std::string bytes(status.size, '\0');
  zip_source_read(target.get(), bytes.data(), bytes.size());
  zip_source_close(target.get());
  return bytes;
}

}  // namespace trapfree
#else
namespace trapfree {

void require_libzip() {
  refuse(".npz files need libzip, and this trapfree was built without it; install it and build again");
}
ZipFiles unzip(std::string_view /*bytes*/, std::string_view /*extension*/) { return require_libzip(), ZipFiles(); }
std::string zipped(const ZipFiles& /*files*/) { return require_libzip(), std::string(); }

}  // namespace trapfree
#endif
