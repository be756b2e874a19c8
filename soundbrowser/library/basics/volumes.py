"""What the system says of its drives. Asking after a dead network drive can hang."""

import ctypes
import os
import struct
import sys
from contextlib import suppress
from pathlib import Path
from string import ascii_uppercase
from typing import Any, NamedTuple

_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "webdav", "davfs", "9p", "ceph", "vboxsf", "fuse.")
_LINUX_UUIDS = Path("/dev/disk/by-uuid")
_ATTR_VOL_INFO, _ATTR_VOL_UUID = 0x80000000, 0x00040000
_DRIVE_REMOTE = 4
_IOCTL_STORAGE_QUERY_PROPERTY = 0x2D1400
_PLUGGED_BUSES = (4, 7, 12, 13)
"""FireWire, USB, SD and MMC in Windows' `STORAGE_BUS_TYPE`."""


class Mount(NamedTuple):
    point: Path
    on_network: bool = False


def mounts() -> list[Mount]:
    """In the order of mounting, so a later one hides an earlier one at the same point."""
    if sys.platform == "win32":
        return _lettered_drives()
    import psutil

    try:
        listed = psutil.disk_partitions(all=True)
    except OSError:
        return []
    return [
        Mount(Path(each.mountpoint), each.fstype.startswith(_NETWORK_SYSTEMS))
        for each in listed
        if each.fstype != "autofs"  # a look at one mounts it
    ]


def _lettered_drives() -> list[Mount]:
    """Unlike psutil, this touches no drive, so a dead network drive holds nothing up."""
    kernel = _kernel()
    used = kernel.GetLogicalDrives()
    roots = [f"{letter}:\\" for bit, letter in enumerate(ascii_uppercase) if used >> bit & 1]
    return [Mount(Path(root), kernel.GetDriveTypeW(root) == _DRIVE_REMOTE) for root in roots]


def _kernel() -> Any:
    return ctypes.WinDLL("kernel32")  # type: ignore[attr-defined]


def mount_of(path: Path) -> Mount:
    """The innermost that holds `path`, which need not exist."""
    above = [mount for mount in reversed(mounts()) if path.is_relative_to(mount.point)]
    outermost = Mount(Path(path.anchor), on_network=path.drive.startswith("\\\\"))
    return max(above, key=lambda mount: len(mount.point.parts), default=outermost)


def volume_id(mount: Mount) -> str | None:
    """A serial number or UUID, which stays wherever the drive is mounted. Clones may share it."""
    if mount.on_network:
        return None
    try:
        if sys.platform == "win32":
            # Python 3.12 widened it from 32 bits.
            serial = mount.point.stat().st_dev & 0xFFFFFFFF
            return f"{serial:08X}" if serial else None
        return _mac_uuid(mount.point) if sys.platform == "darwin" else _linux_uuid(mount.point)
    except OSError:
        return None


def _mac_uuid(point: Path) -> str | None:
    """By getattrlist(2), whose answer is its own length and then the UUID."""
    wanted = struct.pack("=HH5I", 5, 0, 0, _ATTR_VOL_INFO | _ATTR_VOL_UUID, 0, 0, 0)
    answer = ctypes.create_string_buffer(20)
    size = ctypes.c_size_t(len(answer))
    failed = ctypes.CDLL(None).getattrlist(os.fsencode(point), wanted, answer, size, 0)
    return answer.raw[4:].hex() if not failed and any(answer.raw[4:]) else None


def _linux_uuid(point: Path) -> str | None:
    device = point.stat().st_dev
    with suppress(OSError):
        for link in _LINUX_UUIDS.iterdir():
            if link.stat().st_rdev == device:
                return link.name
    # Some file systems derive this from their UUID. Others give the device's passing number.
    number = os.statvfs(point).f_fsid
    return f"{number:x}" if number >> 32 and number & 0xFFFFFFFF != device else None


def watching_blocks_ejection(folder: Path) -> bool:
    """Windows will not eject a drive while a folder of it is open, as a watched one is."""
    if sys.platform != "win32":
        return False
    if folder.drive.upper() == os.environ.get("SYSTEMDRIVE", "C:").upper():
        return False
    device = _windows_device(folder.drive)
    if len(device) < 32:
        return True  # where Windows does not say, ejecting matters more than watching
    is_removable, bus = struct.unpack_from("<10x?17xI", device)
    return is_removable or bus in _PLUGGED_BUSES


def _windows_device(drive: str) -> bytes:
    """A drive's `STORAGE_DEVICE_DESCRIPTOR`, or nothing. Asking needs no rights."""
    kernel = _kernel()
    kernel.CreateFileW.restype = ctypes.c_void_p
    no_access, shared, existing = 0, 3, 3
    opened = kernel.CreateFileW(f"\\\\.\\{drive}", no_access, shared, None, existing, 0, None)
    if opened == ctypes.c_void_p(-1).value:
        return b""
    handle, query = ctypes.c_void_p(opened), bytes(12)
    answer, size = ctypes.create_string_buffer(1024), ctypes.c_ulong()
    kernel.DeviceIoControl(
        *(handle, _IOCTL_STORAGE_QUERY_PROPERTY, query, len(query)),
        *(answer, len(answer), ctypes.byref(size), None),
    )
    kernel.CloseHandle(handle)
    return answer.raw[: size.value]
