smoothmap_library(posix posix smoothmap_base)
smoothmap_library(http http smoothmap_posix with_libevent Threads::Threads)
