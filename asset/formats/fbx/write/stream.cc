#include "asset/formats/fbx/write/stream.h"

#include <zlib.h>

#include "asset/formats/fbx/records/record.h"
#include "asset/text/binary.h"

namespace smoothmap::fbx {
namespace {

using namespace std::string_view_literals;

constexpr int32_t kVersion = 7400;  // of 2014, with offsets of 32 bits
constexpr size_t kHeadBytes = 13;

// Autodesk's reader checks these three against each other, by a rule that is not published.
constexpr std::string_view kCreationTime = "1970-01-01 10:00:00:000";
constexpr std::string_view kFileId =
    "\x28\xb3\x2a\xeb\xb6\x24\xcc\xc2\xbf\xc8\xb0\x2a\xa9\x2b\xfc\xf1"sv;
constexpr std::string_view kFooterId =
    "\xfa\xbc\xab\x09\xd0\xc8\xd4\x66\xb1\x76\xfb\x83\x1c\xf7\x26\x7e"sv;
constexpr std::string_view kLastBytes =
    "\xf8\x5a\x8c\x6a\xde\xf5\xd9\x7e\xec\xe9\x0c\xe3\x75\x8f\x29\x0b"sv;

void Store(std::string& bytes, size_t place, size_t value) {
  const auto narrow = static_cast<uint32_t>(value);
  std::memcpy(&bytes[place], &narrow, sizeof(narrow));
}

}  // namespace

size_t Stream::BeginHead(std::string_view name) {
  starts_.push_back(bytes_.size());
  bytes_.append(kHeadBytes - 1, '\0');
  bytes_ += static_cast<char>(name.size());
  bytes_ += name;
  return starts_.back();
}

void Stream::EndHead(size_t start, size_t value_count) {
  Store(bytes_, start + 4, value_count);
  Store(bytes_, start + 8, bytes_.size() - start - kHeadBytes - bytes_[start + kHeadBytes - 1]);
}

void Stream::Close(size_t start, bool has_children) {
  if (has_children) bytes_.append(kHeadBytes, '\0');
  Store(bytes_, start, bytes_.size());
}

void Stream::Append(const Stream& other) {
  const size_t shift = bytes_.size();
  bytes_ += other.bytes_;
  for (const size_t start : other.starts_) {
    starts_.push_back(shift + start);
    Store(bytes_, shift + start, shift + LoadValue<uint32_t>(&other.bytes_[start]));
  }
}

void Stream::Put(bool value) { AppendValue(bytes_ += 'C', value); }
void Stream::Put(int32_t value) { AppendValue(bytes_ += 'I', value); }
void Stream::Put(int64_t value) { AppendValue(bytes_ += 'L', value); }
void Stream::Put(double value) { AppendValue(bytes_ += 'D', value); }

void Stream::Put(std::string_view text) {
  AppendValue(bytes_ += 'S', static_cast<uint32_t>(text.size()));
  bytes_ += text;
}

void Stream::Put(const Blob& blob) {
  AppendValue(bytes_ += 'R', static_cast<uint32_t>(blob.bytes.size()));
  bytes_ += blob.bytes;
}

void Stream::PutArray(char type, size_t count, std::span<const std::byte> bytes) {
  constexpr size_t kWorthDeflating = 256;
  std::string_view stored(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  std::string deflated(bytes.size() < kWorthDeflating ? 0 : compressBound(bytes.size()), '\0');
  uLongf size = deflated.size();
  const bool is_deflated = size > 0 && compress2(reinterpret_cast<Bytef*>(deflated.data()), &size,
                                                 reinterpret_cast<const Bytef*>(bytes.data()),
                                                 bytes.size(), Z_BEST_SPEED) == Z_OK;
  if (is_deflated) stored = {deflated.data(), size};
  bytes_ += type;
  for (const size_t field : {count, size_t{is_deflated ? 1U : 0U}, stored.size()})
    AppendValue(bytes_, static_cast<uint32_t>(field));
  bytes_ += stored;
}

std::string Stream::Finish() && {
  Stream file;
  file.bytes_ = kBinaryMagic;
  AppendValue(file.bytes_, kVersion);
  file.Append(*this);
  std::string& bytes = file.bytes_;
  bytes.append(kHeadBytes, '\0').append(kFooterId).append(4, '\0');
  bytes.append(16 - bytes.size() % 16, '\0');
  AppendValue(bytes, kVersion);
  bytes.append(120, '\0').append(kLastBytes);
  return std::move(bytes);
}

void WriteHeader(Stream& out) {
  {
    const auto header = out.Open("FBXHeaderExtension");
    out.Add("FBXHeaderVersion", 1003);
    out.Add("FBXVersion", kVersion);
    out.Add("EncryptionType", 0);
    out.Add("Creator", "smoothmap");
  }
  out.Add("FileId", Blob{kFileId});
  out.Add("CreationTime", kCreationTime);
  out.Add("Creator", "smoothmap");
}

}  // namespace smoothmap::fbx
