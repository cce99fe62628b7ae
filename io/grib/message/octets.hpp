// The numbers in a section, by the octet numbers of the WMO's tables (Manual on Codes, FM 92), which count from 1.
#pragma once

#include <frostgrid/error.hpp>

#include <bit>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace frostgrid::io::grib {

/// What is wrong with a message, as the rest of a sentence that begins with its number.
struct Fault : Error {
    using Error::Error;
};

[[noreturn]] inline void throw_damaged(std::string_view reason) {
    throw Fault("is damaged (" + std::string(reason) + "); fetch the file again");
}

/// Reading past the end throws `Fault`.
class Octets {
  public:
    explicit Octets(std::string_view bytes) : bytes_(bytes) {}

    [[nodiscard]] std::size_t size() const { return bytes_.size(); }

    [[nodiscard]] std::string_view text(std::size_t octet, std::size_t count) const {
        if (octet - 1 > bytes_.size() || count > bytes_.size() - (octet - 1)) {
            throw_damaged("a section is too short");
        }
        return bytes_.substr(octet - 1, count);
    }

    [[nodiscard]] std::uint64_t number(std::size_t octet, std::size_t count) const {
        std::uint64_t value = 0;
        for (const char byte : text(octet, count)) {
            value = value << 8 | static_cast<unsigned char>(byte);
        }
        return value;
    }

    [[nodiscard]] int operator[](std::size_t octet) const { return static_cast<int>(number(octet, 1)); }
    [[nodiscard]] int pair(std::size_t octet) const { return static_cast<int>(number(octet, 2)); }

    /// The first bit is the sign, and the others the magnitude.
    [[nodiscard]] std::int64_t signed_number(std::size_t octet, std::size_t count) const {
        const std::uint64_t sign = std::uint64_t{1} << (8 * count - 1);
        const std::uint64_t bits = number(octet, count);
        return static_cast<std::int64_t>(bits & (sign - 1)) * ((bits & sign) != 0 ? -1 : 1);
    }

    [[nodiscard]] bool is_missing(std::size_t octet, std::size_t count) const {
        return text(octet, count).find_first_not_of('\xff') == std::string_view::npos;
    }

    /// IBM's in edition 1, and IEEE's in edition 2.
    [[nodiscard]] double real(std::size_t octet, int edition) const {
        const auto bits = static_cast<std::uint32_t>(number(octet, 4));
        if (edition == 2) {
            return std::bit_cast<float>(bits);
        }
        const double magnitude = std::ldexp(bits & 0xffffff, 4 * (static_cast<int>(bits >> 24 & 0x7f) - 64) - 24);
        return bits >> 31 != 0 ? -magnitude : magnitude;
    }

  private:
    std::string_view bytes_;
};

} // namespace frostgrid::io::grib
