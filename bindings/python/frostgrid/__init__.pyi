# Made by tools/stubs.py.
from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias

from numpy.typing import ArrayLike

from ._core import DeviceError as DeviceError
from ._core import Error as Error
from ._core import RangeError as RangeError
from ._core import UsageError as UsageError
from ._evaluate import evaluate as evaluate
from ._files import aggregate as aggregate
from ._files import derive as derive
from ._files import devices as devices
from ._files import formulas as formulas
from ._files import inspect as inspect
from ._messages import InputWarning as InputWarning

__version__: str

_Formulation: TypeAlias = Literal[
    "npl-1999",
    "murphy-koop-2005",
    "murphy-koop-2005-simple",
    "iapws-2011",
    "wagner-1994",
    "wexler-1977",
    "wexler-1977-short",
    "hyland-wexler-1983",
    "marti-mauersberger-1993",
    "mauersberger-krankowsky-2003",
    "sonntag-1990",
    "hardy-1998",
    "jancso-1970",
    "jancso-1970-fit",
    "gfs",
    "ambaum-2020",
    "romps-2017",
    "buck-1981",
    "buck-1996",
    "murray-1967",
    "alduchov-eskridge-1996",
    "wmo-2008",
    "ifs",
    "goff-gratch-1946",
    "goff-1957",
    "goff-1965",
    "wagner-pruss-1993",
    "wexler-1976",
    "wexler-1976-short",
    "wexler-1976-simple",
    "wexler-1976-tts",
    "nachbar-2019",
    "koop-2000",
    "wright-1997",
    "bolton-1980",
    "wmo-2000",
]
_Ice: TypeAlias = Literal[
    "murphy-koop-2005",
    "murphy-koop-2005-simple",
    "iapws-2011",
    "wagner-1994",
    "wexler-1977",
    "wexler-1977-short",
    "hyland-wexler-1983",
    "marti-mauersberger-1993",
    "mauersberger-krankowsky-2003",
    "sonntag-1990",
    "hardy-1998",
    "jancso-1970",
    "jancso-1970-fit",
    "gfs",
    "ambaum-2020",
    "romps-2017",
    "buck-1981",
    "buck-1996",
    "murray-1967",
    "alduchov-eskridge-1996",
    "wmo-2008",
    "ifs",
    "goff-gratch-1946",
    "goff-1957",
    "goff-1965",
]
_Liquid: TypeAlias = Literal[
    "murphy-koop-2005",
    "wagner-pruss-1993",
    "wexler-1976",
    "wexler-1976-short",
    "wexler-1976-simple",
    "wexler-1976-tts",
    "hyland-wexler-1983",
    "sonntag-1990",
    "hardy-1998",
    "nachbar-2019",
    "koop-2000",
    "gfs",
    "ambaum-2020",
    "romps-2017",
    "buck-1981",
    "wright-1997",
    "buck-1996",
    "bolton-1980",
    "murray-1967",
    "alduchov-eskridge-1996",
    "wmo-2008",
    "ifs",
    "goff-gratch-1946",
    "goff-1957",
    "goff-1965",
    "wmo-2000",
]
_Enhancement: TypeAlias = Literal[
    "none",
    "murphy-koop-2005",
    "buck-1996",
    "hardy-1998",
]
_OutOfRange: TypeAlias = Literal[
    "extrapolate",
    "missing",
    "error",
]
_RhOver: TypeAlias = Literal[
    "liquid",
    "ice",
    "cmip",
    "ifs",
    "gfs",
    "cam",
    "gfs-17",
    "sonde",
    "wrf",
    "geos",
    "um",
    "um-liquid",
    "mpas",
    "icon",
    "icon-ifs",
    "jra-3q",
]
_InputIce: TypeAlias = Literal[
    "murphy-koop-2005",
    "murphy-koop-2005-simple",
    "iapws-2011",
    "wagner-1994",
    "wexler-1977",
    "wexler-1977-short",
    "hyland-wexler-1983",
    "marti-mauersberger-1993",
    "mauersberger-krankowsky-2003",
    "sonntag-1990",
    "hardy-1998",
    "jancso-1970",
    "jancso-1970-fit",
    "gfs",
    "ambaum-2020",
    "romps-2017",
    "buck-1981",
    "buck-1996",
    "murray-1967",
    "alduchov-eskridge-1996",
    "wmo-2008",
    "ifs",
    "goff-gratch-1946",
    "goff-1957",
    "goff-1965",
]
_InputLiquid: TypeAlias = Literal[
    "murphy-koop-2005",
    "wagner-pruss-1993",
    "wexler-1976",
    "wexler-1976-short",
    "wexler-1976-simple",
    "wexler-1976-tts",
    "hyland-wexler-1983",
    "sonntag-1990",
    "hardy-1998",
    "nachbar-2019",
    "koop-2000",
    "gfs",
    "ambaum-2020",
    "romps-2017",
    "buck-1981",
    "wright-1997",
    "buck-1996",
    "bolton-1980",
    "murray-1967",
    "alduchov-eskridge-1996",
    "wmo-2008",
    "ifs",
    "goff-gratch-1946",
    "goff-1957",
    "goff-1965",
    "wmo-2000",
]
_HumidityScaling: TypeAlias = Literal[
    "none",
    "constant",
    "teoh-2022",
    "teoh-2024",
    "teoh-2024-model",
]
_Fuel: TypeAlias = Literal[
    "kerosene",
    "hydrogen",
]
_Device: TypeAlias = Literal[
    "auto",
    "cuda",
    "cpu",
    "reference",
]
_Simd: TypeAlias = Literal[
    "auto",
    "avx512",
    "avx2",
    "sse4",
    "neon",
    "portable",
]
_Precision: TypeAlias = Literal[
    "single",
    "double",
]

class _Output(Protocol):
    def __call__(
        self,
        *,
        temperature: ArrayLike | None = None,  # K
        specific_humidity: ArrayLike | None = None,  # kg/kg
        mixing_ratio: ArrayLike | None = None,  # kg/kg
        mole_fraction: ArrayLike | None = None,  # mol/mol
        vapor_pressure: ArrayLike | None = None,  # Pa
        relative_humidity: ArrayLike | None = None,  # %
        dew_point: ArrayLike | None = None,  # K
        frost_point: ArrayLike | None = None,  # K
        pressure: ArrayLike | None = None,  # Pa
        latitude: ArrayLike | None = None,  # degrees
        engine_efficiency: ArrayLike | None = None,  # 1
        formulation: _Formulation | str | None = None,
        ice: _Ice | str | None = None,
        liquid: _Liquid | str | None = None,
        enhancement: _Enhancement | str | None = None,
        cubic_ice: float | str | None = None,
        particle_diameter: float | str | None = None,
        convert_scale: bool | str | None = None,
        out_of_range: _OutOfRange | None = None,
        rh_over: _RhOver | None = None,
        input_ice: _InputIce | str | None = None,
        input_liquid: _InputLiquid | str | None = None,
        input_corrections: float | str | None = None,
        humidity_scaling: _HumidityScaling | str | float | Sequence[float] | None = None,
        temperature_uncertainty: float | str | None = None,
        humidity_uncertainty: float | str | None = None,
        subgrid_sd: float | str | None = None,
        nucleation_rate: float | str | None = None,
        fuel: _Fuel | str | float | Sequence[float] | None = None,
        hno3: float | str | None = None,
        device: _Device | str | None = None,
        simd: _Simd | str | None = None,
        threads: float | str | None = None,
        memory: float | str | None = None,
        fill_value: float | str | None = None,
        expected_cells: float | str | None = None,
        precision: _Precision | None = None,
        stream: float | str | None = None,
        out: Any = None,
        **options: Any,
    ) -> Any: ...

rh_ice: _Output
"""relative humidity over ice [%]"""
rh_liquid: _Output
"""relative humidity over liquid water [%]"""
rh_ifs: _Output
"""relative humidity as in the IFS and ERA5 [%]"""
rh_gfs: _Output
"""relative humidity as in the GFS, not capped [%]"""
rh_cam: _Output
"""relative humidity as in CAM and EAM [%]"""
rh_cmip: _Output
"""relative humidity over ice below 273.15 K, else over liquid [%]"""
frost_point: _Output
"""frost point temperature [K]"""
frost_point_fit: _Output
"""frost point temperature from Murphy and Koop (2005), eq. 8 [K]"""
dew_point: _Output
"""dew point temperature [K]"""
vapor_pressure: _Output
"""water vapor pressure [Pa]"""
specific_humidity: _Output
"""specific humidity [kg kg-1]"""
mixing_ratio: _Output
"""water vapor mixing ratio [kg kg-1]"""
mole_fraction: _Output
"""water vapor mole fraction [mol mol-1]"""
temperature: _Output
"""air temperature [K]"""
pressure: _Output
"""air pressure [Pa]"""
svp_ice: _Output
"""saturation vapor pressure over ice [Pa]"""
svp_liquid: _Output
"""saturation vapor pressure over liquid water [Pa]"""
svp_difference: _Output
"""saturation vapor pressure over liquid less that over ice [Pa]"""
svp_ice_slope: _Output
"""slope of the saturation vapor pressure over ice [Pa K-1]"""
svp_liquid_slope: _Output
"""slope of the saturation vapor pressure over liquid water [Pa K-1]"""
qsat_ice: _Output
"""saturation specific humidity over ice [kg kg-1]"""
qsat_liquid: _Output
"""saturation specific humidity over liquid water [kg kg-1]"""
svp_ice_uncertainty: _Output
"""relative uncertainty of the saturation vapor pressure over ice [1]"""
subgrid_bias: _Output
"""relative excess of the mean ice saturation pressure over that at the mean T [1]"""
rh_ice_uncertainty: _Output
"""uncertainty of the relative humidity over ice [%]"""
frost_point_uncertainty: _Output
"""uncertainty of the frost point [K]"""
water_activity: _Output
"""water activity of a solution in equilibrium with the vapor [1]"""
water_activity_excess: _Output
"""water activity less that in equilibrium with ice [1]"""
log10_nucleation_rate: _Output
"""log10 of the homogeneous ice nucleation rate in cm-3 s-1 [1]"""
rh_ice_freezing: _Output
"""relative humidity over ice at the onset of homogeneous freezing [%]"""
contrail_temperature: _Output
"""temperature below which a contrail forms [K]"""
ice_supersaturated: _Output
"""air is supersaturated over ice and below the triple point [1]"""
persistent_contrail: _Output
"""a contrail forms and persists [1]"""
latent_heat_ice: _Output
"""latent heat of sublimation [J kg-1]"""
latent_heat_liquid: _Output
"""latent heat of vaporization of supercooled water [J kg-1]"""
heat_capacity_ice: _Output
"""isobaric heat capacity of ice [J kg-1 K-1]"""
heat_capacity_liquid: _Output
"""isobaric heat capacity of supercooled water [J kg-1 K-1]"""
melting_pressure_ih: _Output
"""melting pressure of ice Ih [Pa]"""
melting_pressure_iii: _Output
"""melting pressure of ice III [Pa]"""
melting_pressure_v: _Output
"""melting pressure of ice V [Pa]"""
melting_pressure_vi: _Output
"""melting pressure of ice VI [Pa]"""
melting_pressure_vii: _Output
"""melting pressure of ice VII [Pa]"""
melting_temperature: _Output
"""melting temperature of the ice that is stable at the pressure [K]"""
status: _Output
"""edge cases met by the cell [1]"""
contrail: _Output
"""a contrail forms [1]"""
vpd_liquid: _Output
"""vapor pressure deficit over liquid water [Pa]"""
vpd_ice: _Output
"""vapor pressure deficit over ice [Pa]"""
nat_temperature: _Output
"""temperature below which nitric acid trihydrate can exist [K]"""
