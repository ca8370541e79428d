#include "asset/formats/fbx/records/record.h"

#include <zlib.h>

#include <algorithm>
#include <cmath>

#include "asset/text/binary.h"
#include "asset/text/line_reader.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

size_t WidthOf(char type) {
  return type == 'b' || type == 'c' ? 1 : type == 'i' || type == 'f' ? 4 : 8;
}

// Without the undefined cast of a real that no whole number holds.
template <typename T>
T Cast(double value) {
  if constexpr (std::is_integral_v<T>) return std::abs(value) < 9e18 ? static_cast<T>(value) : 0;
  return static_cast<T>(value);
}

// The bytes of its elements, perhaps in `storage`.
StatusOr<std::string_view> Inflated(const StoredArray& array, Budget& budget,
                                    std::string& storage) {
  constexpr size_t kMostDeflation = 1032;
  const size_t size = WidthOf(array.type) * array.count;
  if (array.is_deflated ? size > kMostDeflation * array.bytes.size() : size != array.bytes.size())
    return InvalidArgument("it counts {} numbers, but has {} bytes", array.count,
                           array.bytes.size());
  if (!array.is_deflated || size == 0) return array.bytes;
  SM_RETURN_IF_ERROR(budget.Pay(size));
  storage.resize(size);
  uLongf made = size;
  const int result =
      uncompress(reinterpret_cast<Bytef*>(storage.data()), &made,
                 reinterpret_cast<const Bytef*>(array.bytes.data()), array.bytes.size());
  if (result == Z_OK && made == size) return storage;
  return InvalidArgument("its {} compressed numbers are damaged", array.count);
}

template <typename T>
T ElementAt(const char* bytes, char type) {
  switch (type) {
    case 'd':
      return Cast<T>(LoadValue<double>(bytes));
    case 'f':
      return Cast<T>(LoadValue<float>(bytes));
    case 'i':
      return static_cast<T>(LoadValue<int32_t>(bytes));
    case 'l':
      return static_cast<T>(LoadValue<int64_t>(bytes));
    default:
      return static_cast<T>(LoadValue<uint8_t>(bytes));
  }
}

// `parse` gives a word's number, or none.
template <typename T, typename Parse>
StatusOr<std::vector<T>> Spelt(const StoredArray& array, Budget& budget, const Parse& parse) {
  const auto is_gap = [](char c) { return c == ',' || static_cast<unsigned char>(c) <= ' '; };
  const size_t most = std::min<size_t>(array.count, array.bytes.size());
  SM_RETURN_IF_ERROR(budget.Pay(sizeof(T) * most + array.bytes.size() / 8));
  std::vector<T> numbers;
  numbers.reserve(most);
  size_t count = 0;
  for (const char* start = array.bytes.begin();
       (start = std::find_if_not(start, array.bytes.end(), is_gap)) != array.bytes.end();) {
    const std::string_view word(start, std::find_if(start, array.bytes.end(), is_gap));
    start = word.end();
    const std::optional<T> number = parse(word);
    if (!number.has_value())
      return InvalidArgument("entry {}, {}, is no number", count, Quoted(word));
    if (count++ < most) numbers.push_back(*number);
  }
  if (count == array.count) return numbers;
  return InvalidArgument("it counts {} numbers, but has {}", array.count, count);
}

template <typename T>
std::optional<T> ParseWord(std::string_view word) {
  if constexpr (std::is_integral_v<T>) return ParseWholeNumber(word);
  // Windows prints a NaN or an infinity as in "-1.#IND".
  const std::optional<double> number = ParseNumber(word);
  if (number.has_value() || word.find(".#") == std::string_view::npos) return number;
  return Cast<T>(NAN);
}

template <typename T>
StatusOr<std::vector<T>> Decoded(const StoredArray& array, Budget& budget) {
  if (array.type == StoredArray::kText) return Spelt<T>(array, budget, ParseWord<T>);
  std::string storage;
  SM_ASSIGN_OR_RETURN(const std::string_view bytes, Inflated(array, budget, storage));
  SM_RETURN_IF_ERROR(budget.Pay(sizeof(T) * array.count));
  std::vector<T> numbers(array.count);
  for (size_t i = 0, width = WidthOf(array.type); i < numbers.size(); ++i)
    numbers[i] = ElementAt<T>(&bytes[width * i], array.type);
  return numbers;
}

uint32_t BitsOf(double value) {
  return std::bit_cast<uint32_t>(static_cast<float>(std::abs(value) < 1e38 ? value : 0));
}

}  // namespace

Status CheckVersion(int64_t version) {
  if (version >= kFirstVersion) return OkStatus();
  return InvalidArgument("it is FBX of version {}; export FBX 2011 or later", version);
}

Status FaultAt(std::string_view place, const Record& record, std::string_view cause) {
  return InvalidArgument(
      "{}, in {}: {}", place,
      record.exists() ? "the record " + Quoted(record.name) : "the list of FBX records", cause);
}

const Record& Record::operator[](std::string_view child) const {
  static const Record none{};
  const auto found = std::ranges::find(children, child, &Record::name);
  return found == children.end() ? none : *found;
}

int64_t Record::Whole(size_t place, int64_t fallback) const {
  if (place >= values.size()) return fallback;
  if (const auto* const real = std::get_if<double>(&values[place])) return Cast<int64_t>(*real);
  const auto* const whole = std::get_if<int64_t>(&values[place]);
  return whole == nullptr ? fallback : *whole;
}

double Record::Real(size_t place, double fallback) const {
  if (place >= values.size()) return fallback;
  if (const auto* const whole = std::get_if<int64_t>(&values[place]))
    return static_cast<double>(*whole);
  const auto* const real = std::get_if<double>(&values[place]);
  return real == nullptr ? fallback : *real;
}

std::string_view Record::Text(size_t place) const {
  const auto* const text =
      place < values.size() ? std::get_if<std::string_view>(&values[place]) : nullptr;
  return text == nullptr ? "" : *text;
}

const StoredArray* Record::array() const {
  return values.empty() ? nullptr : std::get_if<StoredArray>(values.data());
}

template <typename T>
StatusOr<std::vector<T>> NumbersOf(const Record& record, Budget& budget) {
  if (record.values.empty()) return std::vector<T>();
  if (record.array() == nullptr)
    return InvalidArgument("{}: it is no array", Printable(record.name));
  StatusOr<std::vector<T>> numbers = Decoded<T>(*record.array(), budget);
  SM_RETURN_IF_ERROR(At(Printable(record.name), numbers.status()));
  return numbers;
}
template StatusOr<std::vector<double>> NumbersOf(const Record&, Budget&);
template StatusOr<std::vector<int64_t>> NumbersOf(const Record&, Budget&);

StatusOr<std::vector<uint32_t>> FloatBitsOf(const Record& record, Budget& budget) {
  if (record.array() == nullptr) return std::vector<uint32_t>();
  StoredArray array = *record.array();
  if (array.type == 'f') array.type = 'i';
  const auto parse = [](std::string_view word) -> std::optional<uint32_t> {
    constexpr double kLeastNormalBits = 1 << 23;  // any smaller whole number means itself
    const std::optional<double> number = ParseWord<double>(word);
    if (!number.has_value()) return std::nullopt;
    const bool is_bits = word.find_first_of(".eE") == std::string_view::npos &&
                         std::abs(*number) >= kLeastNormalBits;
    return is_bits ? static_cast<uint32_t>(Cast<int64_t>(*number)) : BitsOf(*number);
  };
  StatusOr<std::vector<uint32_t>> bits = array.type == StoredArray::kText
                                             ? Spelt<uint32_t>(array, budget, parse)
                                             : Decoded<uint32_t>(array, budget);
  SM_RETURN_IF_ERROR(At(Printable(record.name), bits.status()));
  return bits;
}

}  // namespace smoothmap::fbx
