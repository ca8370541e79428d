smoothmap_library(posix . smoothmap_base)
