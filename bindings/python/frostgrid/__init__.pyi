from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias

from numpy.typing import ArrayLike

from ._core import DeviceError as DeviceError
from ._core import Error as Error
from ._core import RangeError as RangeError
from ._core import UsageError as UsageError
from ._core import version
from ._evaluate import evaluate as evaluate
from ._files import derive as derive
from ._files import devices as devices
from ._files import formulas as formulas
from ._files import inspect as inspect

__version__ = version

_Convention: TypeAlias = Literal[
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

class _Output(Protocol):
    def __call__(
        self,
        *,
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        specific_humidity: ArrayLike | None = None,
        mixing_ratio: ArrayLike | None = None,
        mole_fraction: ArrayLike | None = None,
        vapor_pressure: ArrayLike | None = None,
        relative_humidity: ArrayLike | None = None,
        dew_point: ArrayLike | None = None,
        frost_point: ArrayLike | None = None,
        latitude: ArrayLike | None = None,
        rh_over: _Convention | None = None,
        input_ice: str | None = None,
        input_liquid: str | None = None,
        humidity_scaling: str | float | Sequence[float] | None = None,
        ice: str | None = None,
        liquid: str | None = None,
        out_of_range: Literal["extrapolate", "missing", "error"] | None = None,
        precision: Literal["single", "double"] | None = None,
        out: Any = None,
        **options: Any,
    ) -> Any: ...

rh_ice: _Output
rh_liquid: _Output
rh_ifs: _Output
rh_gfs: _Output
rh_cam: _Output
rh_cmip: _Output
frost_point: _Output
frost_point_fit: _Output
dew_point: _Output
vapor_pressure: _Output
specific_humidity: _Output
mixing_ratio: _Output
mole_fraction: _Output
temperature: _Output
pressure: _Output
svp_ice: _Output
svp_liquid: _Output
svp_difference: _Output
svp_ice_slope: _Output
svp_liquid_slope: _Output
qsat_ice: _Output
qsat_liquid: _Output
svp_ice_uncertainty: _Output
subgrid_bias: _Output
rh_ice_uncertainty: _Output
frost_point_uncertainty: _Output
water_activity: _Output
water_activity_excess: _Output
log10_nucleation_rate: _Output
rh_ice_freezing: _Output
contrail_temperature: _Output
ice_supersaturated: _Output
persistent_contrail: _Output
latent_heat_ice: _Output
latent_heat_liquid: _Output
heat_capacity_ice: _Output
heat_capacity_liquid: _Output
melting_pressure_ih: _Output
melting_pressure_iii: _Output
melting_pressure_v: _Output
melting_pressure_vi: _Output
melting_pressure_vii: _Output
melting_temperature: _Output
status: _Output
contrail: _Output
vpd_liquid: _Output
vpd_ice: _Output
nat_temperature: _Output
