// PTX's arithmetic, as its manual defines it. Only exact instructions that round to nearest are modelled, so a kernel
// that runs here gives the same bits on a GPU.
#include "tests/gpu/ptx/program.hpp"

#include <cmath>
#include <cstring>
#include <map>

namespace ptx {
namespace {

using Table = std::map<std::string, Operation>;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

template <class T> using BitsOf = std::conditional_t<sizeof(T) == 4, u32, u64>;
template <class T> constexpr u32 width = 8 * sizeof(T);

template <class T> T from_bits(u64 bits) {
    if constexpr (std::is_floating_point_v<T>) {
        return std::bit_cast<T>(static_cast<BitsOf<T>>(bits));
    } else {
        return static_cast<T>(std::is_same_v<T, bool> ? bits & 1 : bits);
    }
}

/// A GPU gives every NaN from float arithmetic the same bits, which code that looks at bits can tell.
template <class T> u64 to_bits(T value) {
    if constexpr (std::is_floating_point_v<T>) {
        return sizeof(T) == 4 && std::isnan(value) ? 0x7fffffff : std::bit_cast<BitsOf<T>>(value);
    } else {
        return static_cast<u64>(value);
    }
}

/// `F` takes the sources in order, as the types `In`.
template <class Out, class... In, class F> Operation lanewise(F /*stateless*/) {
    return [](LaneMask lanes, const std::array<Register*, 5>& registers) {
        [&]<std::size_t... I>(std::index_sequence<I...>) {
            for_each_lane(lanes, [&](unsigned lane) {
                (*registers[0])[lane] = to_bits(static_cast<Out>(F()(from_bits<In>((*registers[I + 1])[lane])...)));
            });
        }
        (std::index_sequence_for<In...>());
    };
}

template <class T> void add_comparisons(Table& table, const std::string& type) {
    table["setp.eq." + type] = lanewise<bool, T, T>(std::equal_to());
    table["setp.ne." + type] = lanewise<bool, T, T>([](T a, T b) { return a < b || a > b; });
    table["setp.lt." + type] = lanewise<bool, T, T>(std::less());
    table["setp.le." + type] = lanewise<bool, T, T>(std::less_equal());
    table["setp.gt." + type] = lanewise<bool, T, T>(std::greater());
    table["setp.ge." + type] = lanewise<bool, T, T>(std::greater_equal());
    table["mov." + type] = lanewise<u64, u64>(std::identity());
    table["selp." + type] = lanewise<u64, u64, u64, bool>([](u64 yes, u64 no, bool which) { return which ? yes : no; });
}

template <class T> void add_floating(Table& table, const std::string& type) {
    add_comparisons<T>(table, type);
    table["setp.equ." + type] = lanewise<bool, T, T>([](T a, T b) { return !(a < b || a > b); });
    table["setp.neu." + type] = lanewise<bool, T, T>(std::not_equal_to());
    table["setp.ltu." + type] = lanewise<bool, T, T>([](T a, T b) { return !(a >= b); });
    table["setp.leu." + type] = lanewise<bool, T, T>([](T a, T b) { return !(a > b); });
    table["setp.gtu." + type] = lanewise<bool, T, T>([](T a, T b) { return !(a <= b); });
    table["setp.geu." + type] = lanewise<bool, T, T>([](T a, T b) { return !(a < b); });
    table["setp.nan." + type] = lanewise<bool, T, T>([](T a, T b) { return std::isunordered(a, b); });
    table["setp.num." + type] = lanewise<bool, T, T>([](T a, T b) { return !std::isunordered(a, b); });
    table["add.rn." + type] = lanewise<T, T, T>(std::plus());
    table["sub.rn." + type] = lanewise<T, T, T>(std::minus());
    table["mul.rn." + type] = lanewise<T, T, T>(std::multiplies());
    table["div.rn." + type] = lanewise<T, T, T>(std::divides());
    table["fma.rn." + type] = lanewise<T, T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
    table["rcp.rn." + type] = lanewise<T, T>([](T a) { return 1 / a; });
    table["sqrt.rn." + type] = lanewise<T, T>([](T a) { return std::sqrt(a); });
    table["abs." + type] = lanewise<T, T>([](T a) { return std::fabs(a); });
    table["neg." + type] = lanewise<T, T>(std::negate());
    table["min." + type] = lanewise<T, T, T>([](T a, T b) { return std::fmin(a, b); });
    table["max." + type] = lanewise<T, T, T>([](T a, T b) { return std::fmax(a, b); });
    table["cvt.rn." + type + ".s32"] = lanewise<T, std::int32_t>(std::identity());
    table["cvt.rn." + type + ".u32"] = lanewise<T, u32>(std::identity());
}

/// What wraps around is done on all 64 bits of a register, as each reader takes only those of its type.
template <class T> void add_integer(Table& table, const std::string& type) {
    using Wide = std::conditional_t<std::is_signed_v<T>, __int128_t, __uint128_t>;
    add_comparisons<T>(table, type);
    table["add." + type] = lanewise<u64, u64, u64>(std::plus());
    table["sub." + type] = lanewise<u64, u64, u64>(std::minus());
    table["neg." + type] = lanewise<u64, u64>(std::negate());
    table["mul.lo." + type] = lanewise<u64, u64, u64>(std::multiplies());
    table["mad.lo." + type] = lanewise<u64, u64, u64, u64>([](u64 a, u64 b, u64 c) { return a * b + c; });
    table["mul.wide." + type] = lanewise<u64, T, T>([](Wide a, Wide b) { return a * b; });
    table["mad.wide." + type] = lanewise<u64, T, T, u64>([](Wide a, Wide b, u64 c) { return a * b + c; });
    table["mul.hi." + type] = lanewise<u64, T, T>([](Wide a, Wide b) { return a * b >> width<T>; });
    table["div." + type] = lanewise<T, T, T>(std::divides());
    table["rem." + type] = lanewise<T, T, T>(std::modulus());
    table["min." + type] = lanewise<T, T, T>([](T a, T b) { return a < b ? a : b; });
    table["max." + type] = lanewise<T, T, T>([](T a, T b) { return a > b ? a : b; });
    table["shr." + type] = lanewise<T, T, u32>([](Wide a, u32 by) { return a >> (by < 64 ? by : 64); });
    for (const char* to : {"u16", "s16", "u32", "s32", "u64", "s64"}) {
        table["cvt." + std::string(to) + "." + type] = lanewise<u64, T>(std::identity());
    }
}

template <class T> void add_bitwise(Table& table, const std::string& type) {
    add_comparisons<T>(table, type);
    table["and." + type] = lanewise<u64, u64, u64>(std::bit_and());
    table["or." + type] = lanewise<u64, u64, u64>(std::bit_or());
    table["xor." + type] = lanewise<u64, u64, u64>(std::bit_xor());
    table["not." + type] = lanewise<u64, u64>(std::bit_not());
}

u64 low_bits(u32 count) { return count < 64 ? (u64{1} << count) - 1 : ~u64{0}; }
u64 shifted_up(u64 bits, u32 by) { return by < 64 ? bits << by : 0; }

template <class T> void add_bit_fields(Table& table, const std::string& bits) {
    add_bitwise<T>(table, "b" + bits);
    add_integer<T>(table, "u" + bits);
    add_integer<std::make_signed_t<T>>(table, "s" + bits);
    table["shl.b" + bits] = lanewise<u64, u64, u32>([](u64 a, u32 by) { return shifted_up(a, by); });
    table["shr.b" + bits] = table["shr.u" + bits];
    table["popc.b" + bits] = lanewise<u32, T>([](T a) { return std::popcount(a); });
    table["bfe.u" + bits] = lanewise<T, T, std::uint8_t, std::uint8_t>(
        [](u64 a, u32 first, u32 count) { return first < 64 ? a >> first & low_bits(count) : 0; });
    table["bfi.b" + bits] =
        lanewise<T, T, T, std::uint8_t, std::uint8_t>([](u64 field, u64 into, u32 first, u32 count) {
            const u64 mask = shifted_up(low_bits(count), first);
            return (into & ~mask) | (shifted_up(field, first) & mask);
        });
    // The parser's names for a move to and from a pair of registers in braces.
    table["join.b" + bits] =
        lanewise<T, u64, u64>([](u64 low, u64 high) { return (low & low_bits(width<T> / 2)) | high << width<T> / 2; });
    table["split.b" + bits] = [](LaneMask lanes, const std::array<Register*, 5>& registers) {
        for_each_lane(lanes, [&](unsigned lane) {
            const u64 both = (*registers[2])[lane];
            (*registers[0])[lane] = both;
            (*registers[1])[lane] = both >> width<T> / 2;
        });
    };
}

u32 permuted_bytes(u32 low, u32 high, u32 selectors) {
    u32 result = 0;
    for (u32 i = 0; i < 4; ++i) {
        const u32 selector = selectors >> (4 * i);
        const u32 byte = (u64{high} << 32 | low) >> (8 * (selector & 7)) & 0xff;
        result |= ((selector & 8) == 0 ? byte : (byte >> 7) * 0xff) << (8 * i);
    }
    return result;
}

template <Space Which> void add_addresses(Table& table, const std::string& name) {
    table["cvta." + name + ".u64"] = lanewise<u64, u64>([](u64 offset) { return offset + start_of(Which); });
    table["cvta.to." + name + ".u64"] = lanewise<u64, u64>([](u64 address) { return address - start_of(Which); });
}

Table make_table() {
    Table table;
    add_floating<float>(table, "f32");
    add_floating<double>(table, "f64");
    add_bitwise<bool>(table, "pred");
    add_bit_fields<std::uint16_t>(table, "16");
    add_bit_fields<u32>(table, "32");
    add_bit_fields<u64>(table, "64");
    add_addresses<Space::global>(table, "global");
    add_addresses<Space::local>(table, "local");
    add_addresses<Space::shared>(table, "shared");
    add_addresses<Space::parameter>(table, "param");
    table["cvt.f64.f32"] = lanewise<double, float>(std::identity());
    table["cvt.rn.f32.f64"] = lanewise<float, double>(std::identity());
    table["cvt.rzi.s32.f64"] = lanewise<std::int32_t, double>(
        [](double a) { return std::isnan(a) ? -0x1p31 : std::fmin(std::fmax(a, -0x1p31), 0x1p31 - 1); });
    table["prmt.b32"] = lanewise<u32, u32, u32, u32>([](u32 a, u32 b, u32 c) { return permuted_bytes(a, b, c); });
    return table;
}

} // namespace

Operation operation_for(const std::string& opcode) {
    static const Table table = make_table();
    const auto found = table.find(opcode);
    return found != table.end() ? found->second : nullptr;
}

} // namespace ptx
