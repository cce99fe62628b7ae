// Variables in the making, each with the way to its values.
#pragma once

#include "io/source/computed.hpp"

#include <set>

namespace frostgrid::io::grib {

using Opener = std::function<std::unique_ptr<Storage>(const Variable&)>;

/// In this order.
Attributes texts(std::initializer_list<std::pair<const char*, std::string_view>> entries);
Attribute numbers(Type type, std::vector<double> values);

class Listing {
  public:
    /// Fields differ in their axes, which are called the same all the same: an output has those of one field. The first
    /// to want some names has them in the root, and the next ones in groups. Returns the group.
    std::string group_for(std::initializer_list<const char*> names);
    void reserve(const std::string& name) { in_root_.insert(name); }

    Dimension new_dimension(const char* name, std::size_t length) { return {name, length, false, next_id_++}; }

    /// These return its path.
    std::string add(Variable variable, Opener opener);
    std::string add(Variable variable, std::vector<double> values);
    std::string add_computed(Variable variable, Compute compute);

    std::vector<Variable> variables;
    std::vector<Opener> openers;

  private:
    std::set<std::string> in_root_;
    int next_id_ = 0;
    int groups_ = 1;
};

} // namespace frostgrid::io::grib
