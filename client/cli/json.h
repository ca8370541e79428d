#pragma once

#include <google/protobuf/message.h>

#include <nlohmann/json.hpp>
#include <string>

#include "core/base/status.h"

namespace smoothmap::cli {

using Json = nlohmann::ordered_json;

// Keys are the proto's field names, and enums are as on the command line: METHOD_RHM is "rhm".
// Unset messages and optional fields are left out.
Json ToJson(const google::protobuf::Message& message);

// The message, and the exit code that it leads to.
Json ErrorJson(const Status& status);

// "prepare" for STAGE_PREPARE.
std::string EnumName(const google::protobuf::EnumDescriptor& type, int number);

// Bytes that are not UTF-8, as in some file names, are replaced.
std::string Dump(const Json& json, int indent = 2);

}  // namespace smoothmap::cli
