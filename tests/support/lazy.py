def refuse_to_compute(*_, **__):
    """A scheduler for Dask, under which all must stay lazy."""
    raise AssertionError("something was computed")
