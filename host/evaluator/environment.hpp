// The thread's floating-point state. On x86-64 and aarch64 it is read from the registers, as fegetenv and fesetenv
// take longer than a short column of cells.
#pragma once

#include <array>
#include <cfenv>
#include <cstdint>

namespace frostgrid {
namespace floating_point {

#if defined(__x86_64__)

/// SSE does float and double. The x87 unit does long double, and has modes and flags of its own.
class State {
  public:
    static State replace_with_defaults() {
        State state;
        asm volatile("stmxcsr %0" : "=m"(state.sse_) : : "memory");
        state.x87_control_ = x87_control();
        state.x87_flags_ = x87_flags();
        if ((state.sse_ & ~exceptions) != sse_defaults) {
            set_sse(sse_defaults | (state.sse_ & exceptions));
        }
        if (state.x87_control_ != x87_defaults) {
            if ((state.x87_flags_ & ~state.x87_control_ & exceptions) != 0) {
                asm volatile("fnclex" : : : "memory"); // A flag whose trap is on would go off in fldcw.
            }
            set_x87_control(x87_defaults);
        }
        return state;
    }

    void restore() const {
        set_sse(sse_); // To write what is there already costs less than to read it.
        if (x87_flags() != x87_flags_) {
            // The flags can be written only with the whole environment, whose first and third words are these.
            std::array<std::uint16_t, 14> environment{};
            asm volatile("fnstenv %0" : "=m"(environment) : : "memory");
            environment[0] = x87_control_;
            environment[2] = static_cast<std::uint16_t>((environment[2] & ~x87_flag_bits) | x87_flags_);
            asm volatile("fldenv %0" : : "m"(environment) : "memory");
        } else if (x87_control() != x87_control_) {
            set_x87_control(x87_control_);
        }
    }

    /// As fegetexcept does, this asks the x87 unit, which C and Fortran set along with SSE: AMD's Zen takes ten times
    /// as long to read SSE's register.
    static bool may_trap_inexact() { return (x87_control() & FE_INEXACT) == 0; }

  private:
    static constexpr std::uint32_t exceptions = 0x3f;      ///< The six flags; in the x87 control word, their masks.
    static constexpr std::uint32_t sse_defaults = 0x1f80;  ///< All masked, to nearest, no flush to zero.
    static constexpr std::uint16_t x87_defaults = 0x037f;  ///< All masked, to nearest, 64 bits of precision.
    static constexpr std::uint16_t x87_flag_bits = 0x80ff; ///< The six, the stack fault, and two that tell of a trap.

    static std::uint16_t x87_control() {
        std::uint16_t word;
        asm volatile("fnstcw %0" : "=m"(word));
        return word;
    }
    static std::uint16_t x87_flags() {
        std::uint16_t word = 0;
        asm volatile("fnstsw %0" : "=a"(word) : : "memory");
        return word & x87_flag_bits;
    }
    static void set_x87_control(std::uint16_t word) { asm volatile("fldcw %0" : : "m"(word) : "memory"); }
    static void set_sse(std::uint32_t word) { asm volatile("ldmxcsr %0" : : "m"(word) : "memory"); }

    std::uint32_t sse_ = 0;
    std::uint16_t x87_control_ = 0;
    std::uint16_t x87_flags_ = 0;
};

#elif defined(__aarch64__)

class State {
  public:
    static State replace_with_defaults() {
        State state;
        state.control_ = control();
        state.flags_ = flags();
        if (state.control_ != defaults) {
            set_control(defaults);
        }
        return state;
    }

    void restore() const {
        if (flags() != flags_) {
            asm volatile("msr fpsr, %0" : : "r"(flags_) : "memory");
        }
        if (control() != control_) {
            set_control(control_);
        }
    }

    static bool may_trap_inexact() { return (control() & inexact_trap) != 0; }

  private:
    static constexpr std::uint64_t defaults = 0;           ///< No traps, to nearest, no flush to zero.
    static constexpr std::uint64_t inexact_trap = 1 << 12; ///< FPCR.IXE

    static std::uint64_t control() {
        std::uint64_t word = 0;
        asm volatile("mrs %0, fpcr" : "=r"(word) : : "memory");
        return word;
    }
    static std::uint64_t flags() {
        std::uint64_t word = 0;
        asm volatile("mrs %0, fpsr" : "=r"(word) : : "memory");
        return word;
    }
    static void set_control(std::uint64_t word) { asm volatile("msr fpcr, %0" : : "r"(word) : "memory"); }

    std::uint64_t control_ = 0;
    std::uint64_t flags_ = 0;
};

#else

class State {
  public:
    static State replace_with_defaults() {
        State state;
        std::fegetenv(&state.environment_);
        std::fesetenv(FE_DFL_ENV);
        return state;
    }

    void restore() const { std::fesetenv(&environment_); }

    static bool may_trap_inexact() {
#ifdef __GLIBC__
        return (fegetexcept() & FE_INEXACT) != 0;
#else
        return true; // Standard C has no way to ask.
#endif
    }

  private:
    std::fenv_t environment_{};
};

#endif

} // namespace floating_point

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing. Afterwards the caller's
/// modes and exception flags are as they were: host models trap on NaN, and a NaN is how a missing cell is carried.
class DefaultFloatingPoint {
  public:
    DefaultFloatingPoint() = default;
    DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
    DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;
    ~DefaultFloatingPoint() { callers_.restore(); }

  private:
    floating_point::State callers_ = floating_point::State::replace_with_defaults();
};

} // namespace frostgrid
