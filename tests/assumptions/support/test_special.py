import subprocess
import sys

LATER_IMPORT = """
import sys
from assumptions.support import special
assert not [name for name in sys.modules if name.startswith("scipy.special")]
import scipy.special
assert all(getattr(special, name) is getattr(scipy.special, name) for name in special.__all__)
with scipy.special.errstate(all="raise"):  # it reaches for the package's compiled modules
    scipy.special.ndtri(2)
"""


def test_the_functions_are_scipys_and_its_package_still_works_afterwards():
    done = subprocess.run([sys.executable, "-c", LATER_IMPORT], capture_output=True, text=True)
    assert "SpecialFunctionError" in done.stderr.splitlines()[-1]
