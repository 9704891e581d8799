"""The compiled inner loops, in `_native`."""

import os
import sys

# Python started in a source checkout finds this folder first, but the compiled module is only in
# the installed copy.
__path__.extend(os.path.join(folder, "wfst_st", "_core") for folder in sys.path if folder)
