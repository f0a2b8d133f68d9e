"""NumPy's `.npy` and SciPy's `.npz`. Pickles are never loaded."""

import io
import math
import re
import tokenize
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats import limits
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import array_listing
from bnb.formats.text.unpacking import ZIP, File, drain, expecting_damage

_NPY = b"\x93NUMPY"


def holds_arrays(file: File) -> bool:
    is_sparse = re.match(ZIP, file.data) and b"format.npy" in file.data
    return file.data.startswith(_NPY) or bool(is_sparse)


def array_in(file: File) -> Any:
    return _dense(file.data) if file.data.startswith(_NPY) else _sparse(file.data)


def read_arrays(file: File, choices: Choices) -> Listing:
    return array_listing(
        array_in(file), choices, "save them as text with np.savetxt(..., fmt='%s')"
    )


def _dense(data: bytes) -> NDArray[Any]:
    """The header is checked first, as NumPy would set aside whatever memory it asks for."""
    stream = io.BytesIO(data)
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if not dtype.hasobject and math.prod(shape) * dtype.itemsize <= len(data):
            return np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, TypeError, OverflowError, SyntaxError, tokenize.TokenError):
        dtype = np.dtype(int)
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are not loaded; save numbers")
    raise InputError("the array is damaged or cut off; save it again")


def _sparse(data: bytes) -> Any:
    import scipy.sparse

    with expecting_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            _dense(drain(archive.open(member)))
    try:
        matrix = scipy.sparse.load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):  # SciPy's loops trust the indices
            matrix.check_format(full_check=True)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError):
        raise InputError("this is not a valid sparse matrix; save it with save_npz") from None
    return matrix
