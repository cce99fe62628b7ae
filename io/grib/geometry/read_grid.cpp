// From ecCodes' keys to a grid. Its own latitudes and longitudes ignore some scanning modes, so they are the last
// resort.
#include "io/grib/eccodes/handle.hpp"
#include "io/grib/geometry/grid.hpp"
#include "io/grib/message/octets.hpp"
#include "io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::io::grib {
namespace {

constexpr std::size_t most_points = most_chunk_bytes / sizeof(double);
constexpr long most_parallels = 16000;
constexpr double usual_radius = 6371229; // m

std::vector<double> evenly(double first, double step, std::size_t count) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = first + step * static_cast<double>(i);
    }
    return values;
}

/// To the microdegrees of the header, so that 0.1 + 0.2 is 0.3.
std::vector<double> evenly_between(double first, double last, std::size_t count) {
    std::vector<double> values = evenly(first, count > 1 ? (last - first) / static_cast<double>(count - 1) : 0, count);
    for (double& value : values) {
        const double rounded = std::round(value * 1e6) / 1e6 + 0.0;
        value = std::abs(rounded - value) < 1e-10 ? rounded : value;
    }
    return values;
}

class GridReader {
  public:
    explicit GridReader(std::string message) : keys_(std::move(message)), type_(keys_.text("gridType")) {}

    Grid read() {
        if (is_spectral()) {
            throw Fault("is spectral, and has no grid; ask the archive for one, or transform it with `cdo sp2gpl`");
        }
        const long points = keys_.integer("numberOfDataPoints").value_or(keys_.integer("numberOfPoints").value_or(0));
        if (points <= 0) {
            throw Fault(
                "has a grid that ecCodes does not know, or is damaged; regrid it, as with `wgrib2` or `copygb`");
        }
        if (static_cast<std::size_t>(points) > most_points) {
            throw Fault("has over 2^28 points, which is the limit; cut it into regions");
        }
        grid_.points = static_cast<std::size_t>(points);
        grid_.by_columns = flag("jPointsAreConsecutive");
        grid_.alternating = flag("alternativeRowScanning");
        read_rows();
        const bool is_rotated = type_.find("rotated") != std::string::npos;
        const bool is_turned = is_rotated && keys_.real("angleOfRotationInDegrees").value_or(0) != 0;
        if (is_rectangular_ && listed("regular_ll|regular_gg|rotated_ll|rotated_gg", type_) && !is_turned) {
            read_geographic(is_rotated);
        } else if (is_rectangular_ && listed("lambert|lambert_lam|polar_stereographic|mercator", type_)) {
            read_projected();
        } else if (type_ == "reduced_gg" && has_whole_rings()) {
            grid_.kind = Grid::Kind::rings;
            grid_.y = gaussian_rows(grid_.row_lengths.size());
        } else {
            read_cells(!is_rotated && type_.find("stretched") == std::string::npos);
        }
        return std::move(grid_);
    }

  private:
    [[nodiscard]] bool flag(const char* key) const { return keys_.integer(key).value_or(0) == 1; }

    /// Spherical harmonics, and a limited area's Fourier series.
    [[nodiscard]] bool is_spectral() const {
        const bool is_old = keys_.integer("edition") == 1;
        return listed(
            is_old ? "50|60|70|80" : "50|51|52|53|61|62|63",
            fmt::to_string(
                keys_.integer(is_old ? "dataRepresentationType" : "gridDefinitionTemplateNumber").value_or(0)));
    }

    [[nodiscard]] double number(const char* key) const {
        const std::optional<double> value = keys_.real(key);
        if (!value) {
            throw_damaged(fmt::format("its grid lacks {}", key));
        }
        return *value;
    }

    [[nodiscard]] double latitude(const char* key) const {
        if (std::abs(number(key)) > 90.002) {
            throw_damaged(fmt::format("its {} is {}", key, number(key)));
        }
        return std::clamp(number(key), -90.0, 90.0);
    }

    void read_rows() {
        const auto count = [&](const char* key) {
            return static_cast<std::size_t>(std::clamp<long>(keys_.integer(key).value_or(0), 0, most_points + 1));
        };
        columns_ = count("Ni");
        rows_ = count("Nj");
        if (flag("PLPresent")) {
            for (const double length : keys_.reals("pl", rows_)) {
                grid_.row_lengths.push_back(static_cast<std::size_t>(length));
            }
            // A part of a reduced grid may list the lengths of the whole circles.
            if (std::reduce(grid_.row_lengths.begin(), grid_.row_lengths.end()) != grid_.points) {
                grid_.row_lengths.clear();
            }
        } else if (columns_ * rows_ == grid_.points) {
            is_rectangular_ = true;
            grid_.row_lengths.assign(grid_.by_columns ? columns_ : rows_, grid_.by_columns ? rows_ : columns_);
        } else if (listed("regular_ll|regular_gg|rotated_ll|rotated_gg|lambert|polar_stereographic|mercator", type_)) {
            throw_damaged(fmt::format("its grid of {} by {} has {} points", columns_, rows_, grid_.points));
        }
        if (grid_.alternating && grid_.row_lengths.empty()) {
            throw Fault("has alternating rows of unknown lengths; regrid it, as with `cdo setgridtype,regular`");
        }
    }

    [[nodiscard]] std::vector<double> gaussian_rows(std::size_t count) const {
        const long parallels = keys_.integer("N").value_or(0);
        const std::vector<double> all =
            parallels > 0 && parallels <= most_parallels ? gaussian_latitudes(parallels) : std::vector<double>();
        const auto nearest = [&](const char* key) {
            return std::ranges::min_element(all, {}, [at = latitude(key)](double y) { return std::abs(y - at); });
        };
        const auto first = nearest("latitudeOfFirstGridPointInDegrees");
        const auto last = nearest("latitudeOfLastGridPointInDegrees");
        if (all.empty() || static_cast<std::size_t>(std::abs(last - first)) + 1 != count) {
            throw_damaged("its rows are not those of a Gaussian grid");
        }
        std::vector<double> rows(std::min(first, last), std::max(first, last) + 1);
        if (last < first) {
            std::ranges::reverse(rows);
        }
        return rows;
    }

    [[nodiscard]] bool has_whole_rings() const {
        if (grid_.row_lengths.empty() || flag("iScansNegatively") ||
            number("longitudeOfFirstGridPointInDegrees") != 0) {
            return false;
        }
        const double step = 360.0 / static_cast<double>(std::ranges::max(grid_.row_lengths));
        return std::abs(number("longitudeOfLastGridPointInDegrees") + step - 360) < step / 2;
    }

    void read_geographic(bool is_rotated) {
        grid_.kind = Grid::Kind::rectangle;
        grid_.y = type_.ends_with("_gg") ? gaussian_rows(rows_)
                                         : evenly_between(latitude("latitudeOfFirstGridPointInDegrees"),
                                                          latitude("latitudeOfLastGridPointInDegrees"), rows_);
        if (rows_ > 1 && grid_.y[0] == grid_.y[1]) {
            throw_damaged("its rows are all at one latitude");
        }
        if (rows_ > 1 && (grid_.y[1] > grid_.y[0]) != flag("jScansPositively")) {
            grid_.doubt =
                "has a scanning mode that contradicts its first and last latitude, which are trusted; if they "
                "are wrong, the maps are upside down";
        }
        double first = number("longitudeOfFirstGridPointInDegrees");
        double last = number("longitudeOfLastGridPointInDegrees");
        double& west = flag("iScansNegatively") ? last : first;
        double& east = flag("iScansNegatively") ? first : last;
        if (columns_ > 1 && east <= west) {
            west > 0 && west - 360 >= -180 ? west -= 360 : east += 360;
        } else if (is_rotated && west > 180) { // A rotated grid lies around its longitude 0.
            west -= 360;
            east -= 360;
        }
        if (columns_ > 1 && (east <= west || east - west > 720)) {
            throw_damaged("its longitudes are impossible");
        }
        grid_.x = evenly_between(first, last, columns_);
        if (const double step = keys_.real("iDirectionIncrementInDegrees").value_or(0),
            steps = static_cast<double>(columns_ - 1);
            step > 0 && step < 65 &&
            std::abs(east - west - step * steps) > 2 * step + 1e-3 * steps) { // 65.535 is none.
            grid_.doubt = "has a step of longitude that contradicts its first and last longitude, which are trusted";
        }
        if (is_rotated) {
            grid_.mapping = {Mapping::Kind::rotated_pole, latitude("latitudeOfSouthernPoleInDegrees"),
                             number("longitudeOfSouthernPoleInDegrees")};
        }
    }

    void read_earth(Mapping& mapping) {
        const bool is_oblate = flag("earthIsOblate");
        mapping.major_axis = keys_.real(is_oblate ? "earthMajorAxisInMetres" : "radius").value_or(0);
        mapping.minor_axis = keys_.real(is_oblate ? "earthMinorAxisInMetres" : "radius").value_or(0);
        if (!(mapping.minor_axis > 0 && mapping.minor_axis <= mapping.major_axis &&
              mapping.major_axis < 1.1 * mapping.minor_axis)) {
            mapping.major_axis = mapping.minor_axis = usual_radius;
            grid_.doubt = fmt::format("gives the Earth no possible radius; {} m is taken", usual_radius);
        } else if (mapping.major_axis < 6.3e6 || mapping.major_axis > 6.5e6) {
            grid_.doubt = fmt::format("gives the Earth an impossible radius, {} m, so the latitudes and longitudes are "
                                      "wrong; mend it with `grib_set -s shapeOfTheEarth=6`",
                                      mapping.major_axis);
        }
    }

    void read_projected() {
        grid_.kind = Grid::Kind::rectangle;
        Mapping& mapping = grid_.mapping;
        const double first_longitude = number("longitudeOfFirstGridPointInDegrees");
        if (type_ == "mercator") {
            mapping = {Mapping::Kind::mercator, 0, 0, latitude("LaDInDegrees")};
        } else if (type_ == "polar_stereographic") {
            const double pole = flag("southPoleOnProjectionPlane") || latitude("LaDInDegrees") < 0 ? -90 : 90;
            mapping = {Mapping::Kind::polar_stereographic, pole, number("orientationOfTheGridInDegrees"),
                       std::copysign(latitude("LaDInDegrees"), pole)};
        } else {
            const double origin = keys_.real("LaDInDegrees").value_or(90);
            mapping = {Mapping::Kind::lambert, std::abs(origin) < 90 ? origin : latitude("Latin1InDegrees"),
                       number("LoVInDegrees"), latitude("Latin1InDegrees")};
        }
        mapping.second_parallel =
            mapping.kind == Mapping::Kind::lambert ? latitude("Latin2InDegrees") : mapping.parallel;
        read_earth(mapping);
        const double dx = std::abs(number("DxInMetres")) * (flag("iScansNegatively") ? -1 : 1);
        const double dy = std::abs(number("DyInMetres")) * (flag("jScansPositively") ? 1 : -1);
        const auto lay_out = [&] {
            const auto [x, y] =
                Projection(mapping).place_of(latitude("latitudeOfFirstGridPointInDegrees"), first_longitude);
            if (!(std::abs(x) + std::abs(y) < 1e13) || (dx == 0 && columns_ > 1) || (dy == 0 && rows_ > 1)) {
                throw_damaged("its projection is impossible");
            }
            grid_.x = evenly(x, dx, columns_);
            grid_.y = evenly(y, dy, rows_);
        };
        lay_out();
        // A cylinder has no meridian of its own: it gets 0, or 180 if the grid crosses that.
        if (type_ == "mercator" && std::abs(grid_.x.back()) > std::abs(Projection(mapping).place_of(0, 180).first)) {
            mapping.longitude = 180;
            lay_out();
        }
    }

    void read_cells(bool may_have_positions) {
        grid_.kind = Grid::Kind::cells;
        if (type_ == "unstructured_grid") {
            grid_.mesh = {keys_.integer("numberOfGridUsed").value_or(0),
                          keys_.integer("numberOfGridInReference").value_or(0), keys_.text("uuidOfHGrid")};
            return;
        }
        try {
            grid_.latitudes = may_have_positions ? keys_.reals("latitudes", grid_.points) : std::vector<double>();
            grid_.longitudes = grid_.latitudes.empty() ? grid_.latitudes : keys_.reals("longitudes", grid_.points);
        } catch (const Fault&) { // The values need no positions.
            grid_.longitudes.clear();
        }
        if (grid_.longitudes.empty()) {
            grid_.latitudes.clear();
            grid_.doubt =
                fmt::format("has a grid ({}) whose latitudes and longitudes are not known; the output's cells "
                            "are in the file's order",
                            type_);
        }
    }

    Handle keys_;
    std::string type_;
    Grid grid_;
    std::size_t columns_ = 0, rows_ = 0;
    bool is_rectangular_ = false;
};

} // namespace

Grid read_grid(std::string message) {
    try {
        return GridReader(std::move(message)).read();
    } catch (const Fault& fault) {
        return {.problem = fault.what()};
    }
}

} // namespace frostgrid::io::grib
