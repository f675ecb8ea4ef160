import numpy as np
from numpy.typing import NDArray

def corners(
    points: NDArray[np.float64], starts: NDArray[np.int64], tolerance: float
) -> NDArray[np.int64]: ...
