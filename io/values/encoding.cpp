#include "io/values/encoding.hpp"

#include "io/vectorize.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace frostgrid::io {
namespace {

constexpr std::array<double, 10> default_fills = {NC_FILL_BYTE,
                                                  NC_FILL_UBYTE,
                                                  NC_FILL_SHORT,
                                                  NC_FILL_USHORT,
                                                  NC_FILL_INT,
                                                  NC_FILL_UINT,
                                                  static_cast<double>(NC_FILL_INT64),
                                                  static_cast<double>(NC_FILL_UINT64),
                                                  NC_FILL_FLOAT,
                                                  NC_FILL_DOUBLE};

/// Null if no stored value can equal `value`, as for a fill of 1e20 on 16-bit data.
template <class Stored> std::optional<Stored> as_stored(double value) {
    using Limits = std::numeric_limits<Stored>;
    if constexpr (std::is_floating_point_v<Stored>) {
        return std::isnan(value) ? std::nullopt : std::optional(static_cast<Stored>(value));
    } else if (value == std::floor(value) && value >= static_cast<double>(Limits::min()) &&
               value <= static_cast<double>(Limits::max())) {
        return value == static_cast<double>(Limits::max()) ? Limits::max() : static_cast<Stored>(value);
    } else {
        return std::nullopt;
    }
}

// 64-bit integers are compared as the doubles that their attributes were read into.
template <class Stored>
using Compared = std::conditional_t<std::is_integral_v<Stored> && sizeof(Stored) == 8, double, Stored>;

template <class Stored, class Real>
FROSTGRID_VECTORIZED void unpack(const Stored* __restrict stored, std::size_t count, Linear packing, Linear units,
                                 Real* __restrict values) {
    if (packing == Linear() && units == Linear()) {
        for (std::size_t i = 0; i < count; ++i) {
            values[i] = static_cast<Real>(stored[i]);
        }
        return;
    }
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = static_cast<Real>((static_cast<double>(stored[i]) * packing.scale + packing.offset) * units.scale +
                                      units.offset);
    }
}

template <class Stored, class Real>
FROSTGRID_VECTORIZED void mask(const Stored* __restrict stored, std::size_t count, Compared<Stored> missing,
                               Real* __restrict values) {
    for (std::size_t i = 0; i < count; ++i) {
        values[i] =
            static_cast<Compared<Stored>>(stored[i]) == missing ? std::numeric_limits<Real>::quiet_NaN() : values[i];
    }
}

template <class Stored, class Real>
FROSTGRID_VECTORIZED std::size_t mask_outside(const Stored* __restrict stored, std::size_t count, double low,
                                              double high, Real* __restrict values) {
    std::size_t removed = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const bool outside = (static_cast<double>(stored[i]) < low) | (static_cast<double>(stored[i]) > high);
        removed += static_cast<std::size_t>(outside & (values[i] == values[i]));
        values[i] = outside ? std::numeric_limits<Real>::quiet_NaN() : values[i];
    }
    return removed;
}

template <class Real>
FROSTGRID_VECTORIZED bool any_masked(const Real* values, std::size_t count, Real missing, Real low, Real high) {
    std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t> found = 0;
    for (std::size_t i = 0; i < count; ++i) {
        found |= static_cast<unsigned>((values[i] == missing) | (values[i] < low) | (values[i] > high));
    }
    return found != 0;
}

/// Gives the values as they were stored, and mends those that were taken for signed.
FROSTGRID_VECTORIZED void pack_again(double* __restrict values, std::size_t count, const Encoding::Undone undone,
                                     double* __restrict stored) {
    const double inverse = 1 / undone.packing.scale;
    const double rounding = undone.whole ? 0x1.8p52 : 0;
    for (std::size_t i = 0; i < count; ++i) {
        const double number = (values[i] - undone.packing.offset) * inverse + rounding - rounding;
        const double wrap = number < 0 ? undone.modulus : 0;
        stored[i] = number + wrap;
        values[i] += wrap * undone.packing.scale;
    }
}

/// Returns how many the valid range removed.
template <class Stored, class Real>
std::size_t apply_masks(const Encoding& encoding, const Stored* stored, std::size_t count, Real* values) {
    for (const double value : encoding.missing) {
        if (const auto pattern = as_stored<Compared<Stored>>(value)) {
            mask(stored, count, *pattern, values);
        }
    }
    return encoding.has_range() ? mask_outside(stored, count, encoding.lowest, encoding.highest, values) : 0;
}

double packing_term(const Variable& variable, const char* name, double absent) {
    const std::vector<double> values = variable.attributes.numbers(name);
    if (!variable.attributes.contains(name)) {
        return absent;
    }
    if (values.size() != 1 || !std::isfinite(values[0])) {
        throw Error(fmt::format("{}: its {} is not one finite number; mend it with `ncatted`", variable.label(), name));
    }
    return values[0];
}

bool is_signed(Type type) { return type == Type::i8 || type == Type::i16 || type == Type::i32 || type == Type::i64; }
double modulus_of(Type type) { return std::ldexp(1, 8 * static_cast<int>(size_of(type))); }

/// CF 2.2: integers are unsigned if their valid range lies beyond the signed ones, and within the unsigned. An upper
/// limit of their own type then reads as negative.
bool range_is_unsigned(const Attributes& attributes, Type type, Linear packing) {
    const std::vector<double> range = attributes.numbers("valid_range");
    const char* name = range.size() == 2 ? "valid_range" : "valid_max";
    const double low = range.size() == 2 ? range[0] : attributes.number("valid_min").value_or(0);
    const double high = range.size() == 2 ? range[1] : attributes.number(name).value_or(0);
    const double modulus = modulus_of(type);
    if (low < 0 || high == 0 || (high < 0 && range.size() != 2 && !attributes.contains("valid_min")) ||
        (is_floating(attributes.at(name).type) && packing != Linear())) {
        return false;
    }
    // Limits may also be in the wrong order; the reading that leaves more values valid is taken.
    const bool wrapped = attributes.at(name).type == type && high < 0 && packing.scale > 0 && low - high < modulus / 2;
    return wrapped || (high >= modulus / 2 && high < modulus);
}

/// The type that the stored bits stand for, where a format without unsigned types has passed them on.
Type meant_type(const Attributes& attributes, Type stored, Linear packing) {
    const std::string stated = lowercase(attributes.text("_Unsigned"));
    const int type = static_cast<int>(stored);
    if (!is_signed(stored)) {
        return stored < Type::f32 && stated == "false" ? static_cast<Type>(type - 1) : stored;
    }
    const bool is_unsigned =
        stated == "true" || (stated != "false" && (lowercase(attributes.text("signedness")) == "unsigned" ||
                                                   range_is_unsigned(attributes, stored, packing)));
    return is_unsigned ? static_cast<Type>(type + 1) : stored;
}

} // namespace

double default_fill(Type type) { return default_fills.at(static_cast<std::size_t>(type)); }

Encoding::Encoding(const Variable& variable)
    : packing{packing_term(variable, "scale_factor", 1), packing_term(variable, "add_offset", 0)} {
    const Attributes& attributes = variable.attributes;
    const Type stored_type = variable.unpacked_from.value_or(variable.type);
    type = meant_type(attributes, stored_type, packing);
    const bool wraps = type != stored_type;
    const double modulus = modulus_of(type);
    const auto unwrapped = [&](double value) {
        if (is_signed(type)) {
            return wraps && value >= modulus / 2 && value < modulus ? value - modulus : value;
        }
        return wraps && value < 0 && value >= -modulus / 2 ? value + modulus : value;
    };

    missing = attributes.numbers("_FillValue");
    // Bytes have no default fill, and that of the other sign lies amid the values. That of floats is never data,
    // whatever the attributes say.
    if ((missing.empty() && size_of(type) > 1 && is_numeric(type) && !wraps) || is_floating(type)) {
        missing.push_back(default_fill(type));
    }
    if (variable.prefill) {
        missing.push_back(*variable.prefill);
    }
    for (const double value : attributes.numbers("missing_value")) {
        missing.push_back(value);
    }
    if (type == Type::f64) { // A float attribute on double data may have been meant as either.
        for (const char* name : {"_FillValue", "missing_value"}) {
            if (attributes.contains(name) && attributes.at(name).type == Type::f32) {
                for (const double value : attributes.numbers(name)) {
                    missing.push_back(whole_number(fmt::format("{}", static_cast<float>(value))).value_or(value));
                }
            }
        }
    }
    std::erase_if(missing, [](double value) { return std::isnan(value); });
    std::transform(missing.begin(), missing.end(), missing.begin(), unwrapped);
    std::sort(missing.begin(), missing.end());
    missing.erase(std::unique(missing.begin(), missing.end()), missing.end());

    const auto limit = [&](const char* name, double value, bool is_lower) {
        if (is_floating(attributes.at(name).type) && !is_floating(type) && packing.scale != 0) {
            // Unpacked; the slack keeps a value that equals the limit but for the rounding of the three attributes.
            const double slack =
                std::min(0.5, 2e-7 * (std::abs(value) + std::abs(packing.offset)) / std::abs(packing.scale));
            is_lower = is_lower == (packing.scale > 0);
            value = (value - packing.offset) / packing.scale + (is_lower ? -slack : slack);
        } else {
            value = type == Type::f32 ? static_cast<float>(value) : unwrapped(value);
        }
        (is_lower ? lowest : highest) = value;
    };
    if (const auto range = attributes.numbers("valid_range"); range.size() == 2) {
        limit("valid_range", range[0], true);
        limit("valid_range", range[1], false);
        if (lowest > highest) {
            std::swap(lowest, highest);
        }
    }
    for (const char* name : {"valid_min", "valid_max"}) {
        if (const auto value = attributes.number(name)) {
            limit(name, *value, name == std::string_view("valid_min"));
        }
    }
    if (variable.unpacked_from) {
        undone = {std::exchange(packing, {}), !is_floating(type), wraps && !is_signed(type) ? modulus : 0};
        type = variable.type;
        missing.resize(attributes.contains("_FillValue") ? 0 : missing.size());
    }
}

double Encoding::step() const {
    return undone              ? (undone->whole ? std::abs(undone->packing.scale) : 0)
           : is_floating(type) ? 0
                               : std::abs(packing.scale);
}

template <class Real> bool Encoding::masks_any(const Real* stored, std::size_t count) const {
    // The limits are values of the type already.
    const auto has = [&](double value) {
        return any_masked(stored, count, static_cast<Real>(value), static_cast<Real>(lowest),
                          static_cast<Real>(highest));
    };
    return missing.empty() ? has_range() && has(NAN) : std::ranges::any_of(missing, has);
}

template <class Real> std::size_t Encoding::decode(const std::byte* stored, std::size_t count, Real* values) const {
    return with_type(type, [&]<class Stored>(Stored) {
        constexpr std::size_t run = 2048; // The later passes find it in the first-level cache.
        std::size_t removed = 0;
        for (std::size_t done = 0; done < count; done += run) {
            const Stored* from = reinterpret_cast<const Stored*>(stored) + done;
            const std::size_t length = std::min(run, count - done);
            if (undone && has_masks()) {
                thread_local std::vector<double> room(2 * run);
                double* const exact = room.data();
                unpack(from, length, {}, {}, exact);
                pack_again(exact, length, *undone, exact + run);
                unpack(exact, length, {}, units, values + done);
                removed += apply_masks(*this, exact + run, length, values + done);
            } else {
                unpack(from, length, packing, units, values + done);
                removed += apply_masks(*this, from, length, values + done);
            }
        }
        return removed;
    });
}

template bool Encoding::masks_any(const float*, std::size_t) const;
template bool Encoding::masks_any(const double*, std::size_t) const;
template std::size_t Encoding::decode(const std::byte*, std::size_t, float*) const;
template std::size_t Encoding::decode(const std::byte*, std::size_t, double*) const;

} // namespace frostgrid::io
