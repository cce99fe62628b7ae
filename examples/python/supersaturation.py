"""The share of ice-supersaturated cells on each level of a file: python supersaturation.py FILE.nc"""

import sys

import frostgrid.xarray  # noqa: F401
import xarray as xr

dataset = xr.open_dataset(sys.argv[1], chunks={})
flags = dataset.frostgrid.derive(["ice_supersaturated"])["ice_supersaturated"]
share = 100 * flags.mean([dimension for dimension in flags.dims if "lev" not in str(dimension)])
print(share.to_series().round(1))
