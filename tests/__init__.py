import os

# The tests keep every core busy, so OpenBLAS's own threads would only spin. This must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
