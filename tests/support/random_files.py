"""Files of random layouts, made by netCDF4 and by h5py, with the values that were written to them."""

import ctypes
import itertools

import h5py
import netCDF4
import numpy as np

NAMES = ("t", "p", "aux")
CLASSIC_TYPES = ["i1", "i2", "i4", "f4", "f8"]
ALL_TYPES = [*CLASSIC_TYPES, "u1", "u2", "u4", "i8", "u8"]
FILL = 7  # The values lie from 60 to 120, which every type holds.


class RandomFile:
    """A temperature, a pressure and a coordinate on the same dimensions, each in its own order and storage."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.shape = tuple(int(n) for n in self.random.integers(1, 14, self.random.integers(1, 5)))
        self.dims = [f"d{i}" for i in range(len(self.shape))]
        self.written = {}  # By name: in the temperature's order, with NaN where nothing was.

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def order_for(self, name, first=0):
        rest = np.arange(first, len(self.shape))
        return [*range(first), *(rest if name == "t" else self.random.permutation(rest))]

    def chunks_for(self, shape, unlimited):
        return tuple(int(self.random.integers(1, n + 1 + 5 * grows)) for n, grows in zip(shape, unlimited, strict=True))

    def boxes_of(self, shape, unit):
        """All, some or none of the cells, in whole `unit`s: only a fill value can show less to be unwritten."""
        starts = itertools.product(*(range(0, n, step) for n, step in zip(shape, unit, strict=True)))
        share = self.pick(1, 1, 0.6, 0.6, 0.2, 0)
        return [
            tuple(slice(i, min(i + step, n)) for i, step, n in zip(start, unit, shape, strict=True))
            for start in starts
            if self.random.random() < share
        ]

    def write(self, name, variable, order, extent, unit):
        values = self.random.integers(60, 121, extent)
        written = np.full([self.shape[d] for d in order], np.nan)
        for box in self.boxes_of(extent, unit):
            variable[box] = written[box] = values[box]
        self.written[name] = written.transpose(np.argsort(order))

    def halves_of(self, shape):
        return [(n + 1) // 2 for n in shape]

    def by_netcdf(self, path):
        format = self.pick(
            *["NETCDF4"] * 4, "NETCDF4_CLASSIC", "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"
        )
        unlimited = [self.random.random() < 0.4 and (d == 0 or format == "NETCDF4") for d in range(len(self.shape))]
        with netCDF4.Dataset(path, "w", format=format) as file:
            for dim, length, grows in zip(self.dims, self.shape, unlimited, strict=True):
                file.createDimension(dim, None if grows else length)
                file.createVariable(dim, "i4", [dim])[:] = np.arange(length)
            for name in NAMES:
                order = self.order_for(name, first=int(format != "NETCDF4" and unlimited[0]))
                shape, grows = [self.shape[d] for d in order], [unlimited[d] for d in order]
                kind = self.pick(*(ALL_TYPES if format in ("NETCDF4", "NETCDF3_64BIT_DATA") else CLASSIC_TYPES))
                storage = {"fill_value": self.pick(FILL, FILL if kind[1] == "1" else None)}
                unit = self.halves_of(shape)
                if format.startswith("NETCDF4"):
                    storage |= self.netcdf_storage(shape, grows)
                    kind = {"big": ">", "little": "<"}[storage["endian"]] + kind
                    if self.random.random() < 0.4:
                        storage["fill_value"], unit = self.pick(False, None), storage.get("chunksizes", shape)
                variable = file.createVariable(name, kind, [self.dims[d] for d in order], **storage)
                variable.set_auto_maskandscale(False)
                self.write(name, variable, order, shape, unit)
            file["t"].coordinates = "aux"
        return path

    def netcdf_storage(self, shape, grows):
        storage = {"endian": self.pick("big", "little")}
        if any(grows) or self.random.random() < 0.8:
            storage["chunksizes"] = self.chunks_for(shape, grows)
            storage |= {flag: self.pick(True, False) for flag in ("zlib", "shuffle", "fletcher32")}
        return storage

    def by_h5py(self, path):
        unlimited = [self.random.random() < 0.4 for _ in self.shape]
        newer = self.pick(True, False)
        with h5py.File(
            path, "w", libver=("v110" if newer else "earliest", "v110"), userblock_size=self.pick(0, 0, 512)
        ) as file:
            for dim, length, grows in zip(self.dims, self.shape, unlimited, strict=True):
                file.create_dataset(dim, data=np.arange(length), maxshape=(None,) if grows else None).make_scale(dim)
            for name in NAMES:
                order = self.order_for(name)
                shape, grows = [self.shape[d] for d in order], [unlimited[d] for d in order]
                extent = [
                    int(self.pick(n, self.random.integers(1, n + 1))) if g else n
                    for n, g in zip(shape, grows, strict=True)
                ]
                kind = np.dtype(self.pick("<", ">") + self.pick(*ALL_TYPES))
                properties, unit = self.hdf5_properties(extent, grows, kind, newer)
                most = tuple(h5py.h5s.UNLIMITED if g else n for n, g in zip(shape, grows, strict=True))
                space = h5py.h5s.create_simple(tuple(extent), most)
                dataset = h5py.Dataset(
                    h5py.h5d.create(file.id, name.encode(), h5py.h5t.py_create(kind), space, properties)
                )
                for position, d in enumerate(order):
                    dataset.dims[position].attach_scale(file[self.dims[d]])
                self.write(name, dataset, order, extent, unit)
            file["t"].attrs["coordinates"] = np.bytes_("aux")
        return path

    def hdf5_properties(self, extent, grows, kind, newer):
        properties, unit = h5py.h5p.create(h5py.h5p.DATASET_CREATE), extent
        filled = self.pick(True, False)
        if filled:  # With no attribute to say so.
            properties.set_fill_value(np.array(FILL, kind))
        else:
            properties.set_fill_time(self.pick(h5py.h5d.FILL_TIME_NEVER, h5py.h5d.FILL_TIME_IFSET))
        if any(grows) or self.random.random() < 0.8:
            unit = self.chunks_for(extent, grows)
            properties.set_chunk(unit)
            self.add_filters(properties, np.prod(unit), kind, filled)
            if newer and self.random.random() < 0.25:
                leave_edges_unfiltered(properties)
        elif filled and np.prod(extent) < 4000 and self.pick(True, False):
            properties.set_layout(h5py.h5d.COMPACT)
        return properties, self.halves_of(extent) if filled else unit

    def add_filters(self, properties, chunk_cells, kind, filled):
        filters = [
            properties.set_shuffle,
            properties.set_fletcher32,
            *[lambda: properties.set_deflate(1)] * self.pick(1, 1, 2),
        ]
        chosen = [filters[i] for i in self.random.permutation(len(filters))[: self.random.integers(0, 5)]]
        first = self.pick(None, None, None, "szip", "scaleoffset")
        if first == "szip" and chunk_cells >= 8:
            properties.set_szip(h5py.h5z.SZIP_NN_OPTION_MASK, 8)
        elif first == "scaleoffset" and kind.kind != "f" and filled:
            properties.set_scaleoffset(h5py.h5z.SO_INT, 0)
        for add in chosen:
            add()


def leave_edges_unfiltered(properties):
    """h5py has no call for H5D_CHUNK_DONT_FILTER_PARTIAL_CHUNKS."""
    assert ctypes.CDLL(h5py.h5p.__file__).H5Pset_chunk_opts(ctypes.c_int64(properties.id), 2) >= 0
