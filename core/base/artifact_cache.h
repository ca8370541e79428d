// The seam between the stateless core and whoever keeps things: the core names the per-mesh data
// that a request needs and knows how to compute it; a cache decides whether it must.
#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <string>

#include "core/base/status.h"

namespace smoothmap {

// A kSurface is what a mesh is solved on, or the mesh with all its parts.
enum class ArtifactKind { kSurface, kGeometry, kAnalysis, kFactor, kEigenbasis };

// The same mesh and key always give the same bytes, of the same type.
struct ArtifactKey {
  ArtifactKind kind;
  std::string name;
};

// An immutable value. One of kind kEigenbasis is an Eigenbasis.
struct Artifact {
  std::shared_ptr<const void> value;
  size_t bytes = 0;

  template <typename T>
  static StatusOr<Artifact> From(StatusOr<T> result) {
    if (!result.ok()) return result.status();
    auto value = std::make_shared<const T>(*std::move(result));
    return Artifact{value, sizeof(T) + value->Bytes()};
  }
};

// A shared pointer that owns nothing.
template <typename T>
std::shared_ptr<const T> Borrowed(const T& value) {
  return {std::shared_ptr<const T>(), &value};
}

// One mesh's artifacts for the length of one job. Called from several threads, and from within
// `compute`.
class ArtifactCache {
 public:
  virtual ~ArtifactCache() = default;

  // The value must stay alive as long as this object does.
  virtual StatusOr<const void*> Get(const ArtifactKey& key,
                                    absl::FunctionRef<StatusOr<Artifact>()> compute) = 0;

  // The same for a `compute` that gives a T.
  template <typename T, typename Compute>
  StatusOr<const T*> Keep(const ArtifactKey& key, const Compute& compute) {
    SM_ASSIGN_OR_RETURN(const void* value, Get(key, [&] { return Artifact::From<T>(compute()); }));
    return static_cast<const T*>(value);
  }
};

}  // namespace smoothmap
