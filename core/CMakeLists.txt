set(layer core)
add_library(core_headers INTERFACE)
target_include_directories(core_headers INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
smoothmap_library(base base core_headers with_absl fmt::fmt OpenSSL::Crypto TBB::tbb)

smoothmap_library(dense numeric/dense smoothmap_base Eigen3::Eigen highway)
smoothmap_library(sparse numeric/sparse smoothmap_dense amd)
smoothmap_library(search numeric/search smoothmap_dense nanoflann::nanoflann)

smoothmap_library(mesh surface/mesh smoothmap_search)
smoothmap_library(repair surface/repair smoothmap_mesh)
smoothmap_library(hull surface/hull smoothmap_repair)
smoothmap_library(spectral surface/spectral smoothmap_mesh smoothmap_sparse)
smoothmap_library(shape surface/shape smoothmap_spectral)
smoothmap_library(proxy surface/proxy smoothmap_repair smoothmap_shape)
smoothmap_library(glue surface/glue smoothmap_proxy)

smoothmap_library(options solve/options smoothmap_base)
smoothmap_library(energies solve/energies smoothmap_shape smoothmap_options)
smoothmap_library(refine solve/refine smoothmap_energies)
smoothmap_library(start solve/start smoothmap_refine smoothmap_repair)
smoothmap_library(fit solve/fit smoothmap_start)
smoothmap_library(motion solve/motion smoothmap_options smoothmap_proxy)

smoothmap_library(metrics judge/metrics smoothmap_mesh)
smoothmap_library(trust judge/trust smoothmap_metrics smoothmap_fit)

smoothmap_library(match match smoothmap_glue smoothmap_hull smoothmap_motion smoothmap_trust)
