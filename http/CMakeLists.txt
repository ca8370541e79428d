smoothmap_library(http . smoothmap_posix with_libevent Threads::Threads)
