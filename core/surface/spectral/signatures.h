#pragma once

#include "core/surface/spectral/eigenbasis.h"

namespace smoothmap {

// Wave kernel signatures (Aubry et al. 2011) or heat kernel signatures (Sun et al. 2009).
enum class Kernel { kWave, kHeat };

// `count` signatures on each of two surfaces, at the same energies or times: one row a vertex, and
// each column of unit norm under A. The bases have the same size.
Both<FloatMatrix> Signatures(Kernel kernel, const Both<const Surface*>& surfaces,
                             const Both<const Eigenbasis*>& bases, size_t count);

}  // namespace smoothmap
