#pragma once

#include <cstddef>

namespace smoothmap {

// The least of the machine's memory, its control group's limit and the address space limit.
size_t AvailableMemory();

size_t ResidentMemory();

// Keeps freed memory for reuse instead of faulting it in anew each round, in few enough arenas that
// many threads do not multiply it. Call before any thread starts.
void TuneAllocator();

// For a process that does one job and ends: even the largest blocks are kept for reuse. A transfer
// of a million vertices would otherwise spend a third of its time faulting the same pages in again.
void KeepAllFreedMemory();

// Hands freed memory back to the system.
void ReleaseFreeMemory();

}  // namespace smoothmap
