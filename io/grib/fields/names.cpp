// What the fields are called. ecCodes takes a tenth of a second to load its names, so those of a job are in a table.
#include "io/grib/eccodes/handle.hpp"
#include "io/grib/fields/stack.hpp"
#include "io/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

constexpr std::array level_names = {"hybrid",   "generalVerticalLayer", "generalVertical",
                                    "isobaric", "heightAboveGround",    "surface"};
constexpr std::array processing_names = {"", "_avg", "_mean", "_max", "_min", "_spread", "_other"};

bool is_a_name(const std::string& text) { return !text.empty() && text != "unknown" && text != "~"; }

void ask_eccodes(Stack& stack) {
    const Record& record = *stack.records[0];
    const Handle keys(record.with_file([&](const LocalFile& file) {
        Window window(file);
        return header_message(window, record.sections, true);
    }));
    stack.level_name = keys.text("typeOfLevel");
    if (stack.parameter == nullptr) {
        stack.short_name = keys.text("shortName");
        stack.long_name = keys.text("name");
        stack.units = keys.text("units");
    }
}

void describe(Stack& stack) {
    const Product& product = stack.records[0]->product;
    try {
        stack.parameter == nullptr || stack.kind == LevelKind::other ? ask_eccodes(stack) : void();
    } catch (const Fault&) { // It goes by its numbers.
        stack.level_name.clear();
    }
    stack.level_name = stack.kind != LevelKind::other ? level_names.at(static_cast<std::size_t>(stack.kind))
                       : is_a_name(stack.level_name) && std::ranges::count(level_names, stack.level_name) == 0
                           ? stack.level_name
                           : fmt::format("level{}", product.level.type % 256);
    if (const Parameter* row = stack.parameter) {
        const bool at_2_m =
            stack.kind == LevelKind::height && stack.levels == std::vector{2.0} && !row->name_at_2_m.empty();
        const bool at_surface = stack.kind == LevelKind::surface && stack.is(Parameter::Use::pressure);
        stack.short_name = at_2_m ? row->name_at_2_m : at_surface ? "sp" : row->name;
        stack.long_name = at_surface ? "Surface pressure" : row->long_name;
        stack.units = row->units;
        return;
    }
    if (stack.levels.size() > 1) { // 10u and 100u are one field here.
        stack.short_name.erase(0, stack.short_name.find_first_not_of("0123456789"));
    }
    if (const auto [edition, table, number, centre] = product.parameter; !is_a_name(stack.short_name)) {
        stack.short_name = edition == 1 ? fmt::format("param{}_{}", table, number)
                                        : fmt::format("param{}_{}_{}", table / 256, table % 256, number);
    }
    std::ranges::replace_if(
        stack.short_name, [](unsigned char c) { return c != '-' && std::isalnum(c) == 0; }, '_');
    stack.long_name = is_a_name(stack.long_name) ? stack.long_name : stack.short_name;
    stack.units = listed("(0 - 1)|Proportion|Fraction|Numeric|dimensionless", stack.units) ? "1"
                  : is_a_name(stack.units)                                                 ? stack.units
                                                                                           : "";
}

} // namespace

void give_names(std::vector<Stack>& stacks) {
    std::ranges::for_each(stacks, describe);
    std::set<std::string> taken;
    for (Stack& stack : stacks) {
        bool on_other_levels = false;
        bool on_the_same = false;
        for (const Stack& other : stacks) {
            // The names of a job's parameters are the same whether or not the others are listed.
            if (&other != &stack && other.short_name == stack.short_name &&
                (other.parameter != nullptr || stack.parameter == nullptr)) {
                (other.level_name == stack.level_name ? on_the_same : on_other_levels) = true;
            }
        }
        const std::string name = stack.short_name + (on_other_levels ? "_" + stack.level_name : "") +
                                 (on_the_same ? processing_names.at(static_cast<std::size_t>(stack.processing)) : "");
        stack.name = name;
        for (int count = 2; !taken.insert(stack.name).second; ++count) {
            stack.name = fmt::format("{}_{}", name, count);
        }
    }
}

} // namespace frostgrid::io::grib
