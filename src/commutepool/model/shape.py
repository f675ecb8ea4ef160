"""Which routes are legal."""

from typing import Literal

Shape = Literal["mini", "free", "carpool"]
"""`mini`: a chain of mini routes from a depot. `free`: pickups and drop-offs in any order, and a vehicle may
wait before either. `carpool`: one mini route each way that begins and ends with the driver, and no depot."""

SHAPE_NAMES: dict[Shape, str] = {"mini": "mini routes", "free": "dial-a-ride routes", "carpool": "carpools"}
