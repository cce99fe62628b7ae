// What the C++ drivers share: they read the table of check values, and print as tests/support/check_values.py expects.
#pragma once

#include <frostgrid/plan.hpp>

#include <cstdio>
#include <cstdlib>
#include <iostream>

namespace check {

/// What an output holds before a call. It is no NaN, which could pass for a missing value.
constexpr int unwritten = -12345;

struct Table {
    std::vector<double> t, p, q;
    std::vector<std::string> requests; ///< Each is a value of the option `vars`.
};

inline Table read_table() {
    const auto number = [] {
        std::string word;
        std::cin >> word; // A stream reads no NaN.
        return std::stod(word);
    };
    Table table;
    for (auto cells = static_cast<int>(number()); cells > 0; --cells) {
        table.t.push_back(number());
        table.p.push_back(number());
        table.q.push_back(number());
    }
    for (std::string vars; std::cin >> vars;) {
        table.requests.push_back(vars);
    }
    return table;
}

inline frostgrid::Request request_for(const std::string& vars) {
    frostgrid::Request request;
    set_option(request, "vars", vars);
    return request;
}

template <class Real> void print(const char* function, frostgrid::Output output, std::size_t cell, Real value) {
    std::printf("%s %s %s %zu %.17g\n", function, sizeof(Real) == sizeof(float) ? "single" : "double",
                std::string(name_of(output)).c_str(), cell, static_cast<double>(value));
}

/// `values` has an array for each output in turn, and each begins at the table's cell `first`.
template <class Real>
void print_all(const char* function, const std::vector<frostgrid::Output>& outputs, std::size_t first,
               const std::vector<Real>& values) {
    const std::size_t cells = values.size() / outputs.size();
    for (std::size_t i = 0; i < values.size(); ++i) {
        print(function, outputs[i / cells], first + i % cells, values[i]);
    }
}

/// One buffer, as arrays of `cells` values each.
template <class Real> std::vector<std::span<Real>> split(std::span<Real> values, std::size_t cells) {
    std::vector<std::span<Real>> arrays(values.size() / cells);
    for (std::size_t i = 0; i < arrays.size(); ++i) {
        arrays[i] = values.subspan(i * cells, cells);
    }
    return arrays;
}

/// For functions that give no values of the table; blanks separate their names.
inline void checked(const char* functions, bool right) {
    if (!right) {
        std::fprintf(stderr, "wrong: %s\n", functions);
        std::exit(1);
    }
    std::printf("checked %s\n", functions);
}

template <class Error, class Call> bool throws(const Call& call) {
    try {
        call();
    } catch (const Error&) {
        return true;
    }
    return false;
}

} // namespace check
