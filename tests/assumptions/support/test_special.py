import subprocess
import sys

LATER_IMPORT = """
import sys
from assumptions.support import special
import scipy
is_loaded = any(name.startswith("scipy.special") for name in sys.modules)
assert is_loaded != scipy.__version__.startswith(special.TRIED)
import scipy.special
assert all(getattr(special, name) is getattr(scipy.special, name) for name in special.__all__)
with scipy.special.errstate(all="raise"):  # it reaches for the package's compiled modules
    scipy.special.ndtri(2)
"""


def test_the_functions_are_scipys_and_its_package_still_works_afterwards():
    done = subprocess.run([sys.executable, "-c", LATER_IMPORT], capture_output=True, text=True)
    assert "SpecialFunctionError" in done.stderr.splitlines()[-1]


def test_a_later_scipy_is_imported_in_the_usual_way():
    later = "import scipy, sys; scipy.__version__ = '9.0.0'; import assumptions.support.special"
    subprocess.run([sys.executable, "-c", f"{later}; sys.modules['scipy.special']"], check=True)
