// The one table of formulations. A new one of a known form is a row here, and its value in
// tests/core/pinned_pressures.inc.
#include "kernels/tables/formulations.hpp"

#include "kernels/tables/names.hpp"

#include <string>

namespace frostgrid::printed {
namespace {

constexpr double tt = physics::triple_point_temperature;
constexpr double jancso_pascals = 133.32 * 611.657 / 611.283; // Torr, rescaled to today's triple point.

constexpr unsigned working_range = 1;
constexpr unsigned secondhand = 2;
constexpr unsigned ipts68 = 4;
constexpr unsigned both = working_range | secondhand;

constexpr Formulation row(Phase phase, std::string_view name, std::string_view source, double low, double high,
                          unsigned marks, const Form& form) {
    return {{phase, name, source, low, high, (marks & working_range) != 0, (marks & secondhand) != 0,
             (marks & ipts68) != 0},
            form};
}

constexpr Phase ice = Phase::ice;
constexpr Phase liquid = Phase::liquid;

// clang-format off
constexpr Formulation table[] = {
    row(ice, "murphy-koop-2005", "Murphy and Koop (2005), eq. 7", 110, tt, 0, Series{physics::murphy_koop_ice()}),
    row(ice, "murphy-koop-2005-simple", "Murphy and Koop (2005), eq. 2", 210, tt, working_range,
        Series{{0, -6143.7, 28.9074, 0, 0, 0, 0, 0}}),
    row(ice, "iapws-2011", "Wagner, Riethmann, Feistel and Harvey (2011)", 50, tt, 0,
        Iapws{{-21.2144006, 27.3203819, -6.10598130}, {0.00333333333, 1.20666667, 1.70333333}}),
    row(ice, "wagner-1994", "Wagner, Saul and Pruss (1994)", 190, tt, 0, Wagner{{-13.9281690, 34.7078238}, {-1.5, -1.25}}),
    row(ice, "wexler-1977", "Wexler (1977), eq. 54", 173.15, tt, ipts68,
        Series{{0, -5865.3696, 22.241033, 0.013749042, -3.4031775e-5, 2.6967687e-8, 0, 0.6918651}}),
    row(ice, "wexler-1977-short", "Wexler (1977), eq. 63", 173.15, tt, ipts68,
        Series{{0, -5717.0491, 9.158659, -0.0074950412, 0, 0, 0, 3.6067657}}),
    row(ice, "hyland-wexler-1983", "Hyland and Wexler (1983)", 173.16, tt, 0,
        Series{{0, -5674.5359, 6.3925247, -9.6778430e-3, 6.2215701e-7, 2.0747825e-9, -9.4840240e-13, 4.1635019}}),
    row(ice, "marti-mauersberger-1993", "Marti and Mauersberger (1993)", 169, tt, 0,
        Series{{0, -6132.9, 28.868, 0, 0, 0, 0, 0}}),
    row(ice, "mauersberger-krankowsky-2003", "Mauersberger and Krankowsky (2003)", 164.5, 169, 0,
        Series{{0, -7044, 34.262, 0, 0, 0, 0, 0}}),
    row(ice, "sonntag-1990", "Sonntag (1990)", 173.15, tt, 0,
        Series{{0, -6024.5282, 24.7219, 1.0613868e-2, -1.3198825e-5, 0, 0, -0.49382577}, 100}),
    row(ice, "hardy-1998", "Hardy (1998)", 173.15, tt, both,
        Series{{0, -5866.6426, 22.32870244, 1.39387003e-2, -3.4262402e-5, 2.7040955e-8, 0, 0.67063522}}),
    row(ice, "jancso-1970", "Jancso, Pupezin and Van Hook (1970), derived", 173, tt, 0,
        DecimalSeries{-2481.604, 1.901973, -3.097203e-3, -1.7649e-7, 3.5721988, jancso_pascals}),
    row(ice, "jancso-1970-fit", "Jancso, Pupezin and Van Hook (1970), fitted", 195, tt, 0,
        DecimalSeries{-2668.726, 10.43112, 0, 0, 0, jancso_pascals}),
    row(ice, "gfs", "NCEP Global Forecast System", 180, tt, both, RankineKirchhoff{610.78, 461.5, 2.83358e6, 260}),
    row(ice, "ambaum-2020", "Ambaum (2020)", 213.15, tt, both, RankineKirchhoff{611.655, 461.52, 2.835e6, 212}),
    row(ice, "romps-2017", "Romps (2017)", 180, tt, both, RankineKirchhoff{611.65, 461, 2.7077e6 + 461 * tt, -18}),
    row(ice, "buck-1981", "Buck (1981)", 223.15, tt, both, Magnus{273.15, 611.15, 22.452, 272.55}),
    row(ice, "buck-1996", "Buck (1996)", 193.15, tt, both, Magnus{273.15, 611.15, 23.036, 279.82, 333.7}),
    row(ice, "murray-1967", "Murray (1967)", 223.15, tt, both, Magnus{273.16, 610.78, 21.8745584, 265.5}),
    row(ice, "alduchov-eskridge-1996", "Alduchov and Eskridge (1996)", 193.15, tt, both,
        Magnus{273.15, 611.21, 22.587, 273.86}),
    row(ice, "wmo-2008", "WMO-No. 8 (2008)", 208.15, tt, both, Magnus{273.15, 611.2, 22.46, 272.62}),
    row(ice, "ifs", "ECMWF Integrated Forecasting System", 193.15, tt, both, Magnus{273.16, 611.21, 22.587, 273.86}),
    row(ice, "goff-gratch-1946", "Goff and Gratch (1946)", 184, tt, 0, GoffIce{610.71, 9.09718, 3.56654, 0.876793}),
    row(ice, "goff-1957", "Goff (1957)", 180, tt, 0, GoffIce{611.14, 9.096853, 3.566506, 0.876812}),
    row(ice, "goff-1965", "Goff (1965)", 180, tt, 0, GoffIce{611.11, 9.096936, 3.56654, 0.876817}),

    row(liquid, "murphy-koop-2005", "Murphy and Koop (2005), eq. 10", 123, 332, 0, physics::MurphyKoopLiquid{}),
    row(liquid, "wagner-pruss-1993", "Wagner and Pruss (1993)", tt, 647, 0,
        WagnerPruss{22.064e6, {-7.85951783, 1.84408259, -11.7866497, 22.6807411, -15.9618719, 1.80122502}}),
    row(liquid, "wexler-1976", "Wexler (1976), eq. 15", 273.15, 373.15, ipts68,
        Series{{-2991.2729, -6017.0128, 18.87643854, -0.028354721, 1.7838301e-5, -8.4150417e-10, 4.4412543e-13,
                2.858487}}),
    row(liquid, "wexler-1976-short", "Wexler (1976), eq. 16a", 273.15, 373.15, ipts68,
        Series{{0, -6095.1748, 21.16173595, -0.027222404, 1.6840790e-5, 0, 0, 2.4505058}}),
    row(liquid, "wexler-1976-simple", "Wexler (1976), eq. 16b", 273.15, 373.15, ipts68,
        Series{{0, -6353.6311, 34.04926034, -0.019509874, 1.2811805e-5, 0, 0, 0}}),
    row(liquid, "wexler-1976-tts", "Wexler (1976), eq. 11, thermodynamic scale", 273.15, 373.15, 0,
        Series{{0, -6043.6117, 18.93292601, -0.028244925, 1.7250331e-5, 0, 0, 2.858487}}),
    row(liquid, "hyland-wexler-1983", "Hyland and Wexler (1983)", 273.15, 473.15, 0,
        Series{{0, -5800.2206, 1.3914993, -0.048640239, 4.1764768e-5, -1.4452093e-8, 0, 6.5459673}}),
    row(liquid, "sonntag-1990", "Sonntag (1990)", 173.15, 373.15, 0,
        Series{{0, -6096.9385, 16.635794, -2.711193e-2, 1.673952e-5, 0, 0, 2.433502}, 100}),
    row(liquid, "hardy-1998", "Hardy (1998)", 173.15, 373.15, both,
        Series{{-2836.5744, -6028.076559, 19.54263612, -2.737830188e-2, 1.6261698e-5, 7.0229056e-10, -1.8680009e-13,
                2.7150305}}),
    row(liquid, "koop-2000", "Koop, Luo, Tsias and Peter (2000)", 150, 273, 0,
        ChemicalPotential{210368, 131.438, -3.32373e6, -41729.1}),
    row(liquid, "gfs", "NCEP Global Forecast System", 253.16, 330, both, RankineKirchhoff{610.78, 461.5, 2.5e6, 2339.5}),
    row(liquid, "ambaum-2020", "Ambaum (2020)", 233.15, 323.15, both, RankineKirchhoff{611.655, 461.52, 2.501e6, 2180}),
    row(liquid, "romps-2017", "Romps (2017)", 230, 330, both, RankineKirchhoff{611.65, 461, 2.3740e6 + 461 * tt, 2240}),
    row(liquid, "buck-1981", "Buck (1981)", 253.15, 323.15, both, Magnus{273.15, 611.21, 17.502, 240.97}),
    row(liquid, "wright-1997", "Wright (1997)", 253.15, 323.15, both, Magnus{273.15, 611.21, 17.502, 240.97}),
    row(liquid, "buck-1996", "Buck (1996)", 233.15, 323.15, both, Magnus{273.15, 611.21, 18.678, 257.14, 234.5}),
    row(liquid, "bolton-1980", "Bolton (1980)", 238.15, 308.15, both, Magnus{273.15, 611.2, 17.67, 243.5}),
    row(liquid, "murray-1967", "Murray (1967)", 248.15, 323.15, both, Magnus{273.16, 610.78, 17.2693882, 237.3}),
    row(liquid, "alduchov-eskridge-1996", "Alduchov and Eskridge (1996)", 233.15, 323.15, both,
        Magnus{273.15, 610.94, 17.625, 243.04}),
    row(liquid, "wmo-2008", "WMO-No. 8 (2008)", 228.15, 333.15, both, Magnus{273.15, 611.2, 17.62, 243.12}),
    row(liquid, "ifs", "ECMWF Integrated Forecasting System", 250.16, 323.15, both,
        Magnus{273.16, 611.21, 17.502, 240.97}),
    // Goff's later form, anchored at the steam point.
    row(liquid, "goff-gratch-1946", "Goff and Gratch (1946)", 273.15, 373.15, 0,
        GoffLiquid{101325, 7.90298, 5.02808, 1.3816e-7, 11.344, 8.1328e-3, 3.49149, 373.16}),
    row(liquid, "goff-1957", "Goff (1957)", 223, 373.15, 0, GoffLiquid{611.14, 10.79574, 5.0280, 1.50475e-4, 8.2969}),
    row(liquid, "goff-1965", "Goff (1965)", 223, 373.15, 0, GoffLiquid{611.11, 10.79586, 5.02808, 1.50474e-4, 8.29692}),
    row(liquid, "wmo-2000", "WMO-No. 49 (2000): Goff (1957) with a misprinted sign", 223, 373.15, 0,
        GoffLiquid{611.14, 10.79574, 5.0280, 1.50475e-4, 8.2969, 4.2873e-4, -4.76955}),
};
// clang-format on

} // namespace

const Formulation& formulation(Phase phase, std::string_view name) {
    std::vector<std::string_view> names;
    std::vector<const Formulation*> rows;
    for (const Formulation& entry : table) {
        if (entry.info.phase == phase) {
            names.push_back(entry.info.name);
            rows.push_back(&entry);
        }
    }
    return *rows[position_of(name, names, std::string(name_of(phase)) + " formulation")];
}

} // namespace frostgrid::printed

namespace frostgrid {

std::vector<FormulationInfo> formulations() {
    std::vector<FormulationInfo> result;
    for (const auto& entry : printed::table) {
        result.push_back(entry.info);
    }
    return result;
}

const FormulationInfo& describe(Phase phase, std::string_view name) { return printed::formulation(phase, name).info; }

} // namespace frostgrid
