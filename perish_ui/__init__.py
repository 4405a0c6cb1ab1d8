"""What a person touches: pages, inputs, charts, exports and the command line."""

import os

# Our matrices are small, and idle BLAS threads spin on the cores that other visitors and workers need. NumPy reads this
# when it is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
