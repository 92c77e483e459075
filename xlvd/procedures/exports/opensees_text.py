"""Values as the Python text of an OpenSeesPy script."""

from collections.abc import Iterable

from xlvd.dampers.devices import Device, Viscous

# A rigid brace over the structure's stiffness, where ViscousDamper fails with a stiffer one.
NEARLY_RIGID = 30.0


def assigned(**values: object) -> str:
    return "".join(f"{name} = {value!a}\n" for name, value in values.items())


def listed(name: str, items: Iterable[str]) -> str:
    return f"{name} = [\n" + "".join(f"    {item},\n" for item in items) + "]\n"


def device_values(device: Device) -> dict[str, object]:
    if isinstance(device, Viscous):
        return {"c": float(device.c), "alpha": float(device.alpha)}
    arms = [(float(k), float(c)) for k, c in device.arms]
    return {"spring": float(device.k), "dashpot": float(device.c), "arms": arms}
