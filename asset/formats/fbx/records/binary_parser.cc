#include "asset/formats/fbx/records/record.h"
#include "asset/text/binary.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// A record is: where it ends, how many values it has, their bytes, and its name; then the values,
// and then any children, closed by a record of zeros.
class BinaryParser {
 public:
  BinaryParser(std::string_view bytes, Budget& budget) : bytes_(bytes), budget_(budget) {}

  StatusOr<Record> Parse() {
    constexpr uint32_t kFirstWideVersion = 7500;
    Record root;
    SM_RETURN_IF_ERROR(Take(kBinaryMagic.size(), bytes_.size(), root).status());
    SM_ASSIGN_OR_RETURN(const uint32_t version, Read<uint32_t>(bytes_.size(), root));
    SM_RETURN_IF_ERROR(CheckVersion(version));
    is_wide_ = version >= kFirstWideVersion;
    for (bool goes_on = true; goes_on;) {
      SM_ASSIGN_OR_RETURN(goes_on, AddChild(root, bytes_.size(), 1));
    }
    return root;
  }

 private:
  Status Fault(const Record& record, std::string_view cause) const {
    return FaultAt(fmt::format("byte {}", position_), record, cause);
  }

  StatusOr<std::string_view> Take(size_t count, size_t end, const Record& record) {
    if (count > end - position_)
      return Fault(record,
                   end == bytes_.size() ? "the file ends early" : "a value runs past its end");
    position_ += count;
    return bytes_.substr(position_ - count, count);
  }

  template <typename T>
  StatusOr<T> Read(size_t end, const Record& record) {
    SM_ASSIGN_OR_RETURN(const std::string_view bytes, Take(sizeof(T), end, record));
    return LoadValue<T>(bytes.data());
  }

  template <typename Stored, typename Kept>
  StatusOr<Value> Scalar(size_t end, const Record& record) {
    SM_ASSIGN_OR_RETURN(const Stored value, Read<Stored>(end, record));
    return static_cast<Kept>(value);
  }

  StatusOr<Value> ReadValue(size_t end, const Record& record) {
    SM_ASSIGN_OR_RETURN(const char type, Read<char>(end, record));
    if (type == 'C' || type == 'B' || type == 'Z') return Scalar<uint8_t, int64_t>(end, record);
    if (type == 'Y') return Scalar<int16_t, int64_t>(end, record);
    if (type == 'I') return Scalar<int32_t, int64_t>(end, record);
    if (type == 'L') return Scalar<int64_t, int64_t>(end, record);
    if (type == 'F') return Scalar<float, double>(end, record);
    if (type == 'D') return Scalar<double, double>(end, record);
    SM_ASSIGN_OR_RETURN(const uint32_t count, Read<uint32_t>(end, record));
    if (type == 'S' || type == 'R') {
      SM_ASSIGN_OR_RETURN(const std::string_view text, Take(count, end, record));
      return text;
    }
    if (std::string_view("bcilfd").find(type) == std::string_view::npos)
      return Fault(record, fmt::format("{} is no type of value", Quoted({&type, 1})));
    SM_ASSIGN_OR_RETURN(const uint32_t encoding, Read<uint32_t>(end, record));
    SM_ASSIGN_OR_RETURN(const uint32_t size, Read<uint32_t>(end, record));
    SM_ASSIGN_OR_RETURN(const std::string_view bytes, Take(size, end, record));
    return StoredArray{bytes, count, type, encoding != 0};
  }

  // Returns false for the record that closes the list.
  StatusOr<bool> AddChild(Record& parent, size_t limit, size_t depth) {
    const size_t width = is_wide_ ? 8 : 4;
    SM_ASSIGN_OR_RETURN(const std::string_view head, Take(3 * width + 1, limit, parent));
    const auto field = [&](size_t place) -> uint64_t {
      return is_wide_ ? LoadValue<uint64_t>(&head[8 * place])
                      : LoadValue<uint32_t>(&head[4 * place]);
    };
    if (field(0) == 0) return false;
    if (depth > kMaxRecordDepth)
      return Fault(parent, fmt::format("records are nested past the limit of {}", kMaxRecordDepth));
    SM_RETURN_IF_ERROR(budget_.Pay(2 * sizeof(Record)));
    Record& record = parent.children.emplace_back();
    SM_ASSIGN_OR_RETURN(record.name, Take(static_cast<uint8_t>(head.back()), limit, parent));
    // Going on to the cut finds the innermost record there.
    const bool is_cut = field(0) > limit && limit == bytes_.size();
    const size_t end = is_cut ? limit : field(0);
    if (end < position_ || end > limit)
      return Fault(record, "it ends outside the record around it");
    if (field(1) > end - position_)
      return Fault(record, is_cut ? "the file ends early" : "it counts more values than it holds");
    SM_RETURN_IF_ERROR(budget_.Pay(sizeof(Value) * field(1)));
    record.values.resize(field(1));
    for (Value& value : record.values) {
      SM_ASSIGN_OR_RETURN(value, ReadValue(end, record));
    }
    for (bool goes_on = true; goes_on && position_ < end;) {
      SM_ASSIGN_OR_RETURN(goes_on, AddChild(record, end, depth + 1));
    }
    if (is_cut) return Fault(record, "the file ends early");
    position_ = end;
    return true;
  }

  std::string_view bytes_;
  Budget& budget_;
  size_t position_ = 0;
  bool is_wide_ = false;
};

}  // namespace

StatusOr<Record> ParseBinaryRecords(std::string_view bytes, Budget& budget) {
  return BinaryParser(bytes, budget).Parse();
}

}  // namespace smoothmap::fbx
