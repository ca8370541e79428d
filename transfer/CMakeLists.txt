smoothmap_library(link ".;link" smoothmap_scene smoothmap_text smoothmap_hull smoothmap_motion smoothmap_refine)
smoothmap_library(morphs morphs smoothmap_link smoothmap_plain)
smoothmap_library(rig rig smoothmap_morphs)
smoothmap_library(looks looks smoothmap_link smoothmap_materials)
smoothmap_library(wrap wrap smoothmap_rig)
smoothmap_library(preview preview smoothmap_rig smoothmap_image)
smoothmap_library(job job smoothmap_formats smoothmap_looks smoothmap_preview smoothmap_requests
  smoothmap_wrap)
