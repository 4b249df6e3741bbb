from hirsch.kernels.interface import Kernel

def kernels() -> list[Kernel]:
    """The compiled kernels that this CPU can run, fastest first."""
