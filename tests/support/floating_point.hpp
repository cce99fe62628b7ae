// Sets and reads the floating-point state as a host model may, with none of the library's code.
#pragma once

#include <cfenv>
#include <cstdint>
#include <ostream>
#include <utility>
#include <vector>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace frostgrid::testing {

struct Modes {
    const char* name;
    int traps = 0; ///< With any, also the trap on subnormal operands, where there is one.
    int rounding = FE_TONEAREST;
    bool flush_to_zero = false;
};

inline std::vector<Modes> modes_of_callers() {
    constexpr int usual_traps = FE_ALL_EXCEPT & ~FE_INEXACT;
    return {{"traps", usual_traps},
            {"the defaults"},
            {"all traps", FE_ALL_EXCEPT},
            {"upward", usual_traps, FE_UPWARD},
            {"downward", usual_traps, FE_DOWNWARD},
            {"toward zero", 0, FE_TOWARDZERO},
            {"flush to zero", usual_traps, FE_TONEAREST, true}};
}

/// The traps, the rounding and the rest, as the processor holds them. On x86-64, fegetexcept would set off a pending
/// trap.
inline std::uint64_t control_bits() {
    [[maybe_unused]] std::fenv_t environment;
    std::fegetenv(&environment);
#if defined(__x86_64__)
    // This keeps the flags for subnormal operands, which FE_ALL_EXCEPT lacks.
    return (environment.__mxcsr & ~FE_ALL_EXCEPT) | std::uint64_t(environment.__control_word) << 16 |
           std::uint64_t(environment.__status_word & _MM_EXCEPT_DENORM) << 32;
#elif defined(__aarch64__)
    return environment.__fpcr;
#else
    return fegetexcept() | std::uint64_t(std::fegetround()) << 32;
#endif
}

struct Snapshot {
    int flags = std::fetestexcept(FE_ALL_EXCEPT);
    std::uint64_t control = control_bits();

    [[nodiscard]] Snapshot without_flags(int excused) const { return {flags & ~excused, control}; }
    bool operator==(const Snapshot&) const = default;
    friend std::ostream& operator<<(std::ostream& out, const Snapshot& s) {
        return out << std::hex << "flags " << s.flags << ", control " << s.control;
    }
};

inline void set_modes(const Modes& modes) {
    std::fesetround(modes.rounding);
    feenableexcept(modes.traps); // Most aarch64 processors have no traps. There the flags tell.
#if defined(__x86_64__)
    constexpr unsigned flush_results_and_operands = 0x8040;
    _mm_setcsr((_mm_getcsr() & ~(modes.traps != 0 ? _MM_MASK_DENORM : 0)) |
               (modes.flush_to_zero ? flush_results_and_operands : 0));
#elif defined(__aarch64__)
    std::fenv_t environment;
    std::fegetenv(&environment);
    environment.__fpcr |= modes.flush_to_zero ? 1U << 24 : 0;
    std::fesetenv(&environment);
#endif
}

/// The state before and after `body`, which starts with these modes and with no flags.
template <class Body> std::pair<Snapshot, Snapshot> under(const Modes& modes, const Body& body) {
    std::fesetenv(FE_DFL_ENV);
    set_modes(modes);
    const Snapshot before;
    body();
    const Snapshot after;
    std::fesetenv(FE_DFL_ENV);
    return {before, after};
}

} // namespace frostgrid::testing
