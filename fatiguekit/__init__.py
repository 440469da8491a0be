"""How likely is fatigue failure under random load, and how much do the assumed statistics matter?

The public names are listed in `__init__.pyi` and loaded on first use, so `import fatiguekit` is
quick and loads no numba, pandas or plotting library.
"""

import lazy_loader

from fatiguekit.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
