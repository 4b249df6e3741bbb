// Memory that one call takes and gives back.
#pragma once

#include <cstdlib>
#include <memory>

#include "loops.hpp"

namespace hirsch {

// Uninitialised bytes, aligned for any vector. It is false if the system has none to give.
class Scratch {
  public:
    Scratch() = default;
    explicit Scratch(i64 bytes) : block(std::malloc(bytes + ALIGNMENT)) {}
    explicit operator bool() const { return bool(block); }

    template <class T>
    T* as() const {
        return reinterpret_cast<T*>((reinterpret_cast<std::uintptr_t>(block.get()) + ALIGNMENT - 1) & -ALIGNMENT);
    }

  private:
    static constexpr std::uintptr_t ALIGNMENT = 32;
    struct Free {
        void operator()(void* memory) const { std::free(memory); }
    };
    std::unique_ptr<void, Free> block;
};

// A stretch of memory that is handed out from its front. Pass it by value: what a callee takes from
// its copy is free again when it returns.
struct Arena {
    u8* next;
    i64 left;

    // Null if there is too little left.
    template <class T>
    T* take(i64 count) {
        const i64 bytes = (count * i64(sizeof(T)) + 31) & -32;
        if (count < 0 || bytes > left) return nullptr;
        next += bytes, left -= bytes;
        return reinterpret_cast<T*>(next - bytes);
    }
};

}  // namespace hirsch
