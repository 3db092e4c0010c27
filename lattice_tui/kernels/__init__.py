"""The Fortran routines on your own arrays. Input is copied and checked, and the GIL is released."""

from pkgutil import extend_path

# Python started in a checkout finds this source folder first, and the extensions only where they are installed.
__path__ = extend_path(__path__, __name__)

from .loader import cpu_variant
from .stepping import Integration, integrate

__all__ = ["Integration", "cpu_variant", "integrate"]
